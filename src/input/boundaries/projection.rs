//! From a file's coordinates to the plane.

use super::outline::{Bounds, Point};
use super::raw::RawFeature;
use crate::stats::sample;

#[derive(Debug, Clone, Copy)]
pub enum MapProjection {
    /// They are projected already.
    Identity,
    /// Degrees, with true proportions along one latitude and north always up (Snyder 1987, chapter 12).
    Equirectangular {
        cos_latitude: f64,
        crosses_antimeridian: bool,
    },
}

impl MapProjection {
    /// The one for a file with these `features`. No projected region is only a few hundred metres wide,
    /// so coordinates in the range of degrees are degrees.
    pub fn suiting<'a>(features: impl Iterator<Item = &'a RawFeature> + Clone) -> Self {
        let is_degrees = |Bounds { min, max }: &Bounds| {
            min[0] >= -181.0 && max[0] <= 361.0 && min[1] >= -91.0 && max[1] <= 91.0
        };
        let points = features.clone().flat_map(RawFeature::points);
        let Some(bounds) = Bounds::around(points.clone()).filter(is_degrees) else {
            return Self::Identity;
        };
        let eastward = points.map(|[east, north]| [east.rem_euclid(360.0), north]);
        let is_narrower = |other: Bounds| other.size()[0] < 0.9 * bounds.size()[0];
        // The median, so that a few overseas regions do not stretch all the others.
        let latitude_of =
            |feature: &RawFeature| Some(Bounds::around(feature.points())?.centre()[1]);
        let latitude = sample::median(features.filter_map(latitude_of));
        Self::Equirectangular {
            cos_latitude: latitude.to_radians().cos(),
            crosses_antimeridian: Bounds::around(eastward).is_some_and(is_narrower),
        }
    }

    pub fn apply(self, [east, north]: Point) -> Point {
        match self {
            Self::Identity => [east, north],
            Self::Equirectangular {
                cos_latitude,
                crosses_antimeridian,
            } => {
                let east = if crosses_antimeridian {
                    east.rem_euclid(360.0)
                } else {
                    east
                };
                [east * cos_latitude, north]
            }
        }
    }
}
