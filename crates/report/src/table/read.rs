//! Reading Parquet a batch of rows at a time.

use std::fmt::Display;
use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use lanebench_scenarios::input::InputError;
use lanebench_study::Result;
use lanebench_study::output::check_format_version;
use polars::prelude::*;

use super::{BATCH_ROWS, FORMAT_VERSION, VERSION_KEY};

/// Some consecutive rows of a file.
pub struct Batch<'p> {
    path: &'p Path,
    first_row: usize,
    frame: DataFrame,
}

/// Gives `visit` all rows of a file in order: with these columns, or with all if none are named.
pub fn read_batches(
    path: &Path,
    columns: &[&str],
    mut visit: impl FnMut(&Batch) -> Result<()>,
) -> Result<()> {
    let open =
        || File::open(path).map(ParquetReader::new).map_err(|e| InputError::new(path, None, e));
    let mut reader = open()?;
    let mut metadata = decoded(path, || reader.get_metadata().cloned())?;
    // Without the writer's note of its own types, a categorical column is the text that it stores.
    if let Some(pairs) = &mut Arc::make_mut(&mut metadata).key_value_metadata {
        pairs.retain(|pair| pair.key != "ARROW:schema");
    }
    reader.set_metadata(metadata.clone());
    let version =
        metadata.key_value_metadata().iter().flatten().find(|pair| pair.key == VERSION_KEY);
    if let Some(version) = version.and_then(|pair| pair.value.as_ref()?.parse().ok()) {
        check_format_version(path, version, FORMAT_VERSION)?;
    }
    let schema = decoded(path, || reader.schema())?;
    if let Some(missing) = columns.iter().find(|name| !schema.contains(name)) {
        return Err(no_column(path, missing).into());
    }
    let columns = (!columns.is_empty())
        .then(|| columns.iter().map(|&name| name.to_owned()).collect::<Vec<_>>());

    let mut first_row = 0;
    for group in &metadata.row_groups {
        // Another tool may have saved the whole file as one row group.
        let end_row = first_row + group.num_rows();
        while first_row < end_row {
            let rows = (end_row - first_row).min(8 * BATCH_ROWS);
            let mut reader =
                open()?.with_columns(columns.clone()).with_slice(Some((first_row, rows)));
            reader.set_metadata(metadata.clone());
            let frame = decoded(path, || reader.read_parallel(ParallelStrategy::None).finish())?;
            visit(&Batch { path, first_row, frame })?;
            first_row += rows;
        }
    }
    Ok(())
}

/// False too for a file that cannot be read; reading it then says why.
pub fn has_column(path: &Path, name: &str) -> bool {
    let schema = |file| decoded(path, || ParquetReader::new(file).schema()).ok();
    File::open(path).ok().and_then(schema).is_some_and(|schema| schema.contains(name))
}

/// polars panics on some damaged files, where it should fail.
fn decoded<T>(path: &Path, decode: impl FnOnce() -> PolarsResult<T>) -> Result<T> {
    let cause = match catch_unwind(AssertUnwindSafe(decode)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => error.to_string(),
        Err(_) => "it is damaged".to_owned(),
    };
    Err(InputError::new(path, None, format!("cannot be read as Parquet: {cause}")).into())
}

fn no_column(path: &Path, name: &str) -> InputError {
    InputError::new(path, None, format!("it has no column `{name}`"))
}

impl Batch<'_> {
    pub fn height(&self) -> usize {
        self.frame.height()
    }

    pub fn column_names(&self) -> impl Iterator<Item = &str> {
        self.frame.columns().iter().map(|column| column.name().as_str())
    }

    /// An error at a row of this batch.
    pub fn error(&self, row: usize, cause: impl Display) -> lanebench_study::Error {
        InputError::new(self.path, None, format!("row {}: {cause}", self.first_row + row + 1))
            .into()
    }

    /// The value of a cell that must have one.
    pub fn required<T>(&self, name: &str, row: usize, cell: Option<T>) -> Result<T> {
        cell.ok_or_else(|| self.error(row, format!("`{name}` is null")))
    }

    fn column(&self, name: &str) -> Result<&Column> {
        Ok(self.frame.column(name).map_err(|_| no_column(self.path, name))?)
    }

    fn mistyped(&self, column: &Column, wanted: &str) -> lanebench_study::Error {
        let cause =
            format!("its column `{}` holds {}, not {wanted}", column.name(), column.dtype());
        InputError::new(self.path, None, cause).into()
    }

    pub fn texts(&self, name: &str) -> Result<Vec<Option<&str>>> {
        let column = self.column(name)?;
        // Some tools store text as plain bytes.
        if let Ok(cells) = column.binary() {
            let cells = cells.downcast_iter().flat_map(|chunk| chunk.iter());
            let texts = cells.map(|cell| cell.map(str::from_utf8).transpose());
            return texts.map(|text| text.map_err(|_| self.mistyped(column, "text"))).collect();
        }
        let cells = column.str().map_err(|_| self.mistyped(column, "text"))?;
        Ok(cells.downcast_iter().flat_map(|chunk| chunk.iter()).collect())
    }

    /// Integers count as numbers.
    pub fn numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        let column = self.column(name)?;
        let cast =
            column.cast(&DataType::Float64).ok().filter(|_| column.dtype().is_primitive_numeric());
        let cells = cast.as_ref().and_then(|cast| cast.f64().ok());
        let cells = cells.ok_or_else(|| self.mistyped(column, "numbers"))?;
        Ok(match cells.cont_slice() {
            Ok(values) => values.iter().copied().map(Some).collect(),
            Err(_) => cells.iter().collect(),
        })
    }

    pub fn flags(&self, name: &str) -> Result<Vec<Option<bool>>> {
        let column = self.column(name)?;
        Ok(column.bool().map_err(|_| self.mistyped(column, "true and false"))?.iter().collect())
    }
}
