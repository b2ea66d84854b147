//! The answer in words: is it growing, how sure are we, and what is coming.

use super::trust;
use crate::analysis::region_detail::RegionDetail;
use crate::analysis::region_history::RegionHistory;
use crate::analysis::settings::WINDOWS;
use crate::analysis::status::StatusFigures;
use crate::model::rt::{Estimate, Method, Trend, doubling_days};
use crate::output::chart::Ink;
use crate::output::words;
use crate::tui::theme::{self, FAINT, PLAIN, STRONG};
use crate::tui::widgets::text::{self, span};
use crate::tui::widgets::{banner, sparkline, table};
use crate::tui::windows::scene::Scene;
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};

/// The days that the sparkline of R_t covers.
const SPARK_DAYS: i64 = 56;

/// The columns that a sparkline takes.
const NARROWEST_SPARK: usize = 6;
const WIDEST_SPARK: usize = 28;

/// The columns of the longest label, and a space.
const LABEL_WIDTH: usize = 12;

type Spans = Vec<Span<'static>>;

fn width_of(spans: &[Span]) -> usize {
    spans.iter().map(Span::width).sum()
}

/// `spans`, and then spaces up to `width` columns.
fn padded(mut spans: Spans, width: usize) -> Spans {
    spans.push(Span::raw(
        " ".repeat(width.saturating_sub(width_of(&spans))),
    ));
    spans
}

/// The figures that follow the verdict.
struct Facts {
    r: Spans,
    cori: Spans,
    week: Spans,
    nowcast: Option<Spans>,
    next: Option<Spans>,
}

/// Where the shown region stands, by the chosen method.
pub struct Verdict<'a> {
    scene: &'a Scene<'a>,
    detail: &'a RegionDetail,
    history: &'a RegionHistory,
    figures: &'a StatusFigures,
    trend: Trend,
    /// The estimate of the last day, even if it is too doubtful to give a trend.
    latest: Option<&'a Estimate>,
}

impl<'a> Verdict<'a> {
    pub fn new(
        scene: &'a Scene,
        detail: &'a RegionDetail,
        history: &'a RegionHistory,
        figures: &'a StatusFigures,
    ) -> Self {
        let curve = history.curve(scene.state.method, scene.state.span);
        let latest = curve
            .estimates
            .last()
            .filter(|estimate| estimate.date == figures.date)
            .or(figures.growth.as_ref());
        Self {
            scene,
            detail,
            history,
            figures,
            trend: Trend::classify(&history.series, latest),
            latest,
        }
    }

    fn estimate(&self) -> Option<&Estimate> {
        self.latest.filter(|_| self.trend != Trend::NotEstimated)
    }

    fn is_unclear(&self) -> bool {
        self.estimate()
            .is_some_and(|estimate| self.trend.is_unclear(estimate))
    }

    /// The title of the panel that holds the verdict.
    pub fn title(&self) -> String {
        let state = self.scene.state;
        if state.method == Method::ADAPTIVE || !self.detail.snapshot.serial.gives_r {
            return "Is it growing?".into();
        }
        format!("Is it growing? (by {})", state.method.label(state.span))
    }

    /// Which days' infections its R_t speaks of, if the delay from infection is known.
    pub fn speaks_of(&self) -> Option<String> {
        let outbreak = self.scene.board.outbreak.as_ref();
        let transmission = outbreak
            .filter(|outbreak| outbreak.region == self.detail.status.full_name())?
            .transmission
            .as_ref()?;
        let is_todays =
            self.scene.state.method == Method::ADAPTIVE && self.detail.snapshot.serial.gives_r;
        (is_todays && self.estimate().is_some()).then(|| words::speaks_of(transmission))
    }

    /// A trend that is no longer news is dimmed.
    fn trend_style(&self) -> Style {
        if self.detail.status.has_dropped_out {
            FAINT
        } else {
            theme::trend(self.trend).2
        }
    }

    /// The trend in large letters, if they fit in `width`.
    pub fn banner(&self, width: u16) -> Vec<Line<'static>> {
        let word = match self.trend {
            _ if self.detail.status.has_dropped_out => "STALE",
            Trend::Growing => "GROWING",
            Trend::LikelyGrowing => "GROWING?",
            Trend::Stable if self.is_unclear() => "UNCLEAR",
            Trend::Stable => "STABLE",
            Trend::LikelyDeclining => "DECLINING?",
            Trend::Declining => "DECLINING",
            Trend::NotEstimated => "UNKNOWN",
        };
        let rows = banner::rows(word, width.into())
            .into_iter()
            .filter(|_| self.scene.state.look.symbols);
        let style = self.trend_style().remove_modifier(Modifier::BOLD);
        rows.map(|row| Line::from(span(row, style))).collect()
    }

    /// The chance of growth, as a mark on a line from falling to rising.
    pub fn gauge(&self, width: u16) -> Option<Line<'static>> {
        const ENDS: [&str; 2] = ["falling ", " rising"];
        let length = usize::from(width).checked_sub(ENDS.concat().len() + 1)?;
        let place = (self.estimate()?.p_above_1 * length as f64).round() as usize;
        Some(Line::from(vec![
            span(ENDS[0], FAINT),
            span("─".repeat(place), theme::BORDER),
            span('●', self.trend_style()),
            span("─".repeat(length - place), theme::BORDER),
            span(ENDS[1], FAINT),
        ]))
    }

    /// The trend, and then how the week stands against the usual.
    pub fn verdict(&self, width: u16) -> Vec<Line<'static>> {
        let mut lines = self.trend_lines(width);
        if let Some(excess) = self.detail.status.telling_excess() {
            let words = words::against_usual(&self.figures.unit, excess);
            lines.extend(text::hanging(
                span("  and ", FAINT),
                &words,
                width,
                theme::level(excess.level()),
            ));
        }
        lines
    }

    /// The trend, how sure it is and how fast, on one line if `width` allows.
    fn trend_lines(&self, width: u16) -> Vec<Line<'static>> {
        let symbol = theme::trend(self.trend).0;
        let name = if self.is_unclear() {
            "unclear"
        } else {
            self.trend.name()
        };
        let word = span(
            format!("{symbol} {}  ", name.to_uppercase()),
            self.trend_style().patch(STRONG),
        );
        let Some(estimate) = self.estimate() else {
            let reason = self
                .latest
                .and_then(|latest| latest.doubts.reason())
                .unwrap_or("too little to go on");
            return text::hanging(word, reason, width, PLAIN);
        };
        let confidence = words::confidence(self.trend, estimate);
        let pace = doubling_days(
            &self.history.series,
            estimate.median,
            &self.detail.snapshot.serial.interval,
        );
        let remark = match pace.filter(|_| !self.figures.is_turning) {
            _ if self.is_unclear() => "too uncertain to call".into(),
            _ if self.trend.direction() == 0 => "no clear direction".into(),
            Some(days) => format!("at this pace, {}", words::doubling(days)),
            None => return text::hanging(word, &confidence, width, PLAIN),
        };
        if word.width() + confidence.len() + remark.len() + 2 <= width.into() {
            return text::hanging(word, &format!("{confidence}; {remark}"), width, PLAIN);
        }
        let mut lines = text::hanging(word, &confidence, width, PLAIN);
        lines.push(Line::from(format!("  {remark}")));
        lines
    }

    /// R_t and the counts, each after its label, which is padded to `label_width`.
    fn facts(&self, label_width: usize) -> Facts {
        let labelled = |label: &str, figures: Spans| {
            [
                vec![span(format!("{label:<label_width$} "), FAINT)],
                figures,
            ]
            .concat()
        };
        let gives_r = self.detail.snapshot.serial.gives_r;
        let estimate = match self.estimate() {
            Some(found) if gives_r => span(words::estimate(found), STRONG),
            Some(found) => span(words::weekly_growth(found), STRONG),
            None => span("not estimated", FAINT),
        };
        let (week, nowcast) = self.last_week();
        let next = self
            .figures
            .next_week
            .map(|week| vec![span(words::forecast(&self.figures.unit, &week), STRONG)]);
        Facts {
            r: labelled(if gives_r { "R_t" } else { "In a week" }, vec![estimate]),
            cori: if gives_r {
                labelled("Cori's R_t", self.cori())
            } else {
                Vec::new()
            },
            week: labelled("Last 7 days", week),
            nowcast: nowcast.map(|nowcast| labelled("Once all in", nowcast)),
            next: next.map(|next| labelled("Next 7 days", next)),
        }
    }

    /// The rate and the share of positive tests, for those that are known.
    fn other_facts(&self) -> Vec<String> {
        let rate = self
            .figures
            .rate()
            .map(|rate| format!("{} per 100,000 in 7 days", words::rate(rate)));
        rate.into_iter()
            .chain(self.figures.positivity.as_ref().map(words::positivity))
            .collect()
    }

    fn cases_trail(&self, width: usize, rows: usize) -> impl Iterator<Item = Span<'static>> {
        let rows = sparkline::cases(&self.figures.recent_cases, width, rows);
        rows.into_iter()
            .map(|row| span(row, theme::paint(Ink::Observed).stroke))
    }

    /// R_t and the counts in two columns, with a sparkline between each pair.
    pub fn brief_figures(&self, width: u16) -> Vec<Line<'static>> {
        let Facts {
            r,
            cori,
            week,
            nowcast,
            next,
        } = self.facts(0);
        let next = next.unwrap_or_default();
        let left_width = width_of(&r).max(width_of(&week)) + table::LEAST_GAP;
        let right_width = width_of(&cori).max(width_of(&next)) + table::LEAST_GAP;
        let spark_width = usize::from(width)
            .saturating_sub(left_width + right_width)
            .clamp(NARROWEST_SPARK, WIDEST_SPARK);
        let row = |left: Spans, spark: Spans, right: Spans| {
            Line::from(
                [
                    padded(left, left_width),
                    padded(spark, spark_width + table::LEAST_GAP),
                    right,
                ]
                .concat(),
            )
        };
        let mut lines = vec![
            row(
                r,
                sparkline::r(&self.recent_r(), spark_width, self.scene.state.look),
                cori,
            ),
            row(week, self.cases_trail(spark_width, 1).collect(), next),
        ];
        lines.extend(nowcast.map(Line::from));
        lines.extend(text::wrap(&self.other_facts().join("; "), width, PLAIN));
        lines
    }

    /// R_t and the counts in at least `rows` lines, with tall sparklines beside them.
    pub fn figures(&self, width: u16, rows: usize) -> Vec<Line<'static>> {
        let Facts {
            r,
            cori,
            week,
            nowcast,
            next,
        } = self.facts(LABEL_WIDTH);
        let mut facts: Vec<Spans> = [Some(r), Some(cori), Some(week), nowcast, next]
            .into_iter()
            .flatten()
            .collect();
        facts.extend(self.other_facts().into_iter().map(|fact| vec![fact.into()]));
        facts.resize(facts.len().max(rows), Vec::new());
        let text_width =
            facts.iter().map(|fact| width_of(fact)).max().unwrap_or(0) + table::LEAST_GAP;
        let spark_width = usize::from(width).saturating_sub(text_width);
        let r_trail =
            sparkline::r_in_two_rows(&self.recent_r(), spark_width).map(|line| line.spans);
        let cases_trail = self
            .cases_trail(spark_width, facts.len() - r_trail.len())
            .map(|row| vec![row]);
        let trails = r_trail.into_iter().chain(cases_trail);
        facts
            .into_iter()
            .zip(trails)
            .map(|(fact, trail)| Line::from([padded(fact, text_width), trail].concat()))
            .collect()
    }

    fn recent_r(&self) -> Vec<f64> {
        if !self.detail.snapshot.serial.gives_r {
            return self.figures.recent_growth.clone();
        }
        let estimates = &self
            .history
            .curve(self.scene.state.method, self.scene.state.span)
            .estimates;
        let recent = estimates
            .iter()
            .filter(|earlier| (self.figures.date - earlier.date).num_days() < SPARK_DAYS);
        recent
            .map(|earlier| earlier.usable_median().unwrap_or(f64::NAN))
            .collect()
    }

    /// Cori's mean over each window, the chosen one in bold and doubtful ones marked.
    fn cori(&self) -> Spans {
        let one = |window: usize| {
            let latest = self.history.curve(Method::CORI, window).estimates.last();
            let figure = match latest {
                None => span("-", FAINT),
                Some(latest) if latest.is_doubtful() => span(format!("{:.2}?", latest.mean), FAINT),
                Some(latest) => span(
                    format!("{:.2}", latest.mean),
                    if window == self.scene.state.span {
                        STRONG
                    } else {
                        PLAIN
                    },
                ),
            };
            [
                span(", ", FAINT),
                span(format!("{window}-day "), FAINT),
                figure,
            ]
        };
        WINDOWS.into_iter().flat_map(one).skip(1).collect()
    }

    /// The last week's count, and what it will be if it is still filling up. The change goes with
    /// the final figure.
    fn last_week(&self) -> (Spans, Option<Spans>) {
        let change = words::weekly_change(self.figures, " adjusted")
            .map_or(String::new(), |change| format!(", {change}"));
        let count = span(words::amount(&self.figures.unit, self.figures.week), STRONG);
        match self.figures.still_to_change() {
            Some(nowcast) => {
                let likely = span(
                    words::spread(&self.figures.unit, nowcast),
                    theme::paint(Ink::ToCome).stroke.patch(STRONG),
                );
                (
                    vec![count, " so far".into()],
                    Some(vec![likely, change.into()]),
                )
            }
            None => (vec![count, change.into()], None),
        }
    }

    /// Capacities at risk, and then the reasons for care.
    pub fn concerns(&self, width: u16) -> Vec<Line<'static>> {
        trust::concerns(
            self.scene.board,
            self.detail,
            self.estimate().is_some(),
            width,
        )
    }
}
