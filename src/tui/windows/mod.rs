//! The windows. A new one needs its file, a [`Tab`], and a place in [`for_tab`].

mod data;
mod diseases;
mod heat_map;
mod households;
mod map;
mod outbreak;
mod overview;
mod projection;
mod regions;
mod rt;
mod scene;
mod serial;

pub use scene::{Scene, Window};

use super::state::Tab;

/// The window of `tab`.
pub fn for_tab(tab: Tab) -> &'static Window {
    match tab {
        Tab::Overview => &overview::WINDOW,
        Tab::Regions => &regions::WINDOW,
        Tab::Rt => &rt::WINDOW,
        Tab::Projection => &projection::WINDOW,
        Tab::Serial => &serial::WINDOW,
        Tab::Households => &households::WINDOW,
        Tab::Data => &data::WINDOW,
        Tab::Diseases => &diseases::WINDOW,
        Tab::HeatMap => &heat_map::WINDOW,
        Tab::Map => &map::WINDOW,
        Tab::Outbreak => &outbreak::WINDOW,
    }
}
