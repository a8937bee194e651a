//! Charts, drawn by plotters as SVG and ready to stand in a page.
//!
//! Legends are HTML, so that they wrap and can be used by keyboard. Values that are not finite are
//! left out. A chart of the default size fills one cell of the stylesheet's `grid`.

mod axis;
mod canvas;
mod heat;
mod labels;
mod rows;
mod style;
mod xy;

pub use axis::Axis;
pub use heat::{HeatCell, HeatMap, Ramp};
pub use rows::{Bar, Spread, bars, spreads};
pub use style::Style;
pub use xy::Chart;

/// The widths, in pixels, of a chart that shares its row and of one that has the row alone. The first
/// can still be read when it is shrunk to a phone's width.
pub const HALF_WIDTH: f64 = 480.0;
pub const FULL_WIDTH: f64 = 1190.0;
