//! One look for each planner. No 14 colours are distinct to every eye, so dashes and markers differ too.

use plotters::style::RGBColor;

use crate::page::Markup;

/// The built-in planners, in the order of their colours.
const PLANNERS: [&str; 14] = [
    "rollout",
    "frenet",
    "srn",
    "bezier-optimal",
    "bezier-comfort",
    "bezier-risk",
    "bezier-adaptive",
    "quintic-polynomial",
    "bezier-cubic",
    "trapezoidal",
    "bezier-static",
    "drn",
    "apf",
    "lane-keep",
];

/// Okabe and Ito's colours and Paul Tol's, both made for colour-blind readers. Those beyond the
/// built-in planners' are for users' own.
const COLOURS: [u32; 20] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xe69f00, 0x882255, 0x56b4e9, 0x332288, 0xcc79a7, 0x999933,
    0x117733, 0xaa4499, 0x44aa99, 0xcc6677, 0x777777, 0xee3377, 0x994f00, 0x111111, 0x6699cc,
    0x225555, 0xccbb44,
];
const DASHES: [&[f64]; 3] = [&[], &[7.0, 3.0], &[2.0, 2.5]];

/// Corners about the origin, for a marker of radius one: an octagon, a square, a triangle, a diamond.
const MARKERS: [&[(f64, f64)]; 4] = [
    &[
        (1.0, 0.41),
        (0.41, 1.0),
        (-0.41, 1.0),
        (-1.0, 0.41),
        (-1.0, -0.41),
        (-0.41, -1.0),
        (0.41, -1.0),
        (1.0, -0.41),
    ],
    &[(0.9, 0.9), (-0.9, 0.9), (-0.9, -0.9), (0.9, -0.9)],
    &[(0.0, -1.2), (1.2, 0.95), (-1.2, 0.95)],
    &[(0.0, -1.25), (1.25, 0.0), (0.0, 1.25), (-1.25, 0.0)],
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    rgb: u32,
    dash: usize,
    marker: usize,
    pub(super) line_width: f64,
}

impl Style {
    /// For what is only a reference: a bound, a lane line, a front.
    pub const GUIDE: Self = Self { rgb: 0x8a94a1, dash: 1, marker: 0, line_width: 1.25 };

    /// For series that are not planners. The first five are solid lines.
    pub fn nth(index: usize) -> Self {
        Self {
            rgb: COLOURS[index % COLOURS.len()],
            dash: index / 5 % DASHES.len(),
            marker: (index + index / COLOURS.len()) % MARKERS.len(),
            line_width: 2.0,
        }
    }

    /// Any colour, given as `0xRRGGBB`.
    pub fn coloured(rgb: u32) -> Self {
        Self { rgb, ..Self::nth(0) }
    }

    /// A built-in planner looks the same on every page, and different names never look alike.
    pub fn of_planners(names: &[&str]) -> Vec<Self> {
        let mut known = PLANNERS.to_vec();
        let mut place = |name| {
            known.iter().position(|&other| other == name).unwrap_or_else(|| {
                known.push(name);
                known.len() - 1
            })
        };
        names.iter().map(|&name| Self::nth(place(name))).collect()
    }

    pub fn solid(self) -> Self {
        Self { dash: 0, ..self }
    }

    pub fn dashed(self) -> Self {
        Self { dash: 1, ..self }
    }

    pub fn thin(self) -> Self {
        Self { line_width: 1.0, ..self }
    }

    /// With a line this many pixels wide.
    pub fn wide(self, line_width: f64) -> Self {
        Self { line_width, ..self }
    }

    /// Its colour in CSS.
    pub fn css(&self) -> String {
        format!("#{:06x}", self.rgb)
    }

    /// Its marker, to stand before a name.
    pub fn key(&self) -> Markup {
        self.drawn_key(false)
    }

    pub(super) fn drawn_key(&self, with_line: bool) -> Markup {
        let (colour, half) = (self.css(), if with_line { 15 } else { 6 });
        let corners: Vec<String> =
            self.marker_at((0.0, 0.0), 4.5).map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        let line = format!(
            r#"<path d="M-15 0H15" stroke="{colour}" stroke-width="2" stroke-dasharray="{}"/>"#,
            self.dash_array(1.0)
        );
        Markup(format!(
            r#"<svg class="key" width="{width}" height="12" viewBox="-{half} -6 {width} 12" aria-hidden="true">{}<polygon points="{}" fill="{colour}"/></svg>"#,
            if with_line { &line } else { "" },
            corners.join(" "),
            width = 2 * half,
        ))
    }

    pub(super) fn colour(&self) -> RGBColor {
        let [_, red, green, blue] = self.rgb.to_be_bytes();
        RGBColor(red, green, blue)
    }

    pub(super) fn dash_array(&self, scale: f64) -> String {
        let lengths: Vec<_> = DASHES[self.dash].iter().map(|l| (l * scale).to_string()).collect();
        if lengths.is_empty() { "none".to_owned() } else { lengths.join(" ") }
    }

    pub(super) fn marker_at(
        &self,
        (x, y): (f64, f64),
        radius: f64,
    ) -> impl Iterator<Item = (f64, f64)> {
        MARKERS[self.marker]
            .iter()
            .map(move |(right, down)| (x + radius * right, y + radius * down))
    }
}
