//! One look for each planner. Colours are hard to tell apart in thin lines, so dashes and markers differ too.

use std::collections::HashMap;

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

/// Searched for the greatest least CIEDE2000 distance, to normal eyes and to the three kinds of
/// dichromat. Those beyond the built-in planners' are for users' own.
const COLOURS: [u32; 20] = [
    0x026eca, 0xde660e, 0x0f9f8c, 0xebb00b, 0x074a4f, 0x2ebefe, 0x242356, 0xa12487, 0x4b1c22,
    0xeb77c3, 0x414d0a, 0x9da670, 0xc60238, 0x6d6462, 0x9476fc, 0x1b7143, 0x9d7d4d, 0x2643cb,
    0x8c6c8f, 0x718074,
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

    /// A built-in planner looks the same on every page. Users' planners take the spare colours, and
    /// then those of absent planners, so that none repeats before all are used.
    pub fn of_planners(names: &[&str]) -> Vec<Self> {
        let absent = (0..PLANNERS.len()).filter(|&index| !names.contains(&PLANNERS[index]));
        let mut free = (PLANNERS.len()..COLOURS.len()).chain(absent).chain(COLOURS.len()..);
        let mut known: HashMap<&str, usize> = PLANNERS.into_iter().zip(0..).collect();
        let mut place =
            |name| *known.entry(name).or_insert_with(|| free.next().unwrap_or_default());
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

#[cfg(test)]
mod tests {
    use super::*;

    type Matrix = [[f64; 3]; 3];

    /// Normal sight; then protanopia, deuteranopia and tritanopia after Machado et al. 2009.
    const EYES: [Matrix; 4] = [
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
        [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
        [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
        [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
    ];
    /// From linear sRGB to XYZ, as shares of white's.
    const TO_XYZ: Matrix = [[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]];

    fn cielab(rgb: u32, eye: Matrix) -> [f64; 3] {
        let times = |matrix: Matrix, [a, b, c]: [f64; 3]| {
            matrix.map(|row| (row[0] * a + row[1] * b + row[2] * c).clamp(0.0, 1.0))
        };
        let linear = [16, 8, 0].map(|shift| match f64::from(rgb >> shift & 255) / 255.0 {
            dark @ ..0.04045 => dark / 12.92,
            light => ((light + 0.055) / 1.055).powf(2.4),
        });
        let [x, y, z] = times(TO_XYZ, times(eye, linear))
            .map(|part| if part > 0.008856 { part.cbrt() } else { 7.787 * part + 16.0 / 116.0 });
        [116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z)]
    }

    #[test]
    fn no_two_colours_are_alike_to_any_eye() {
        for eye in EYES {
            for (index, &first) in COLOURS.iter().enumerate() {
                for &second in &COLOURS[..index] {
                    let (a, b) = (cielab(first, eye), cielab(second, eye));
                    let distance = (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2]);
                    // A distance of 2.3 can just be noticed.
                    let least = if index < PLANNERS.len() { 14.0 } else { 8.0 };
                    assert!(distance > least, "{first:06x} and {second:06x}: {distance:.1}");
                }
            }
        }
    }

    #[test]
    fn twenty_planners_have_twenty_colours() {
        let own: Vec<String> = (0..18).map(|number| format!("own-{number}")).collect();
        let names: Vec<&str> = own.iter().map(|name| &**name).chain(["srn", "rollout"]).collect();
        let styles = Style::of_planners(&names);
        let colours: std::collections::HashSet<_> = styles.iter().map(Style::css).collect();
        assert_eq!(colours.len(), 20);
        assert_eq!(styles[19], Style::nth(0));
    }
}
