//! Building tables and writing them as Parquet.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;

use lanebench_study::output::AtomicFile;
use lanebench_study::{Error, Result};
use polars::io::parquet::write::BatchedWriter;
use polars::prelude::*;
use polars_parquet::write::{Encoding, row_group_iter};

use super::{FORMAT_VERSION, VERSION_KEY};

/// A table with a row for each item of a slice, built a column at a time.
///
/// Each column is given as a function of the item, which returns a value or an `Option` of one.
pub struct Table<'r, Item> {
    items: &'r [Item],
    columns: Vec<Column>,
}

impl<'r, Item> Table<'r, Item> {
    pub fn of(items: &'r [Item]) -> Self {
        Self { items, columns: Vec::new() }
    }

    pub fn text<'t, Cell: Into<Option<&'t str>>>(
        self,
        name: &str,
        cell: impl Fn(&'r Item) -> Cell,
    ) -> Self {
        let cells: Vec<Option<&str>> = self.items.iter().map(|item| cell(item).into()).collect();
        self.with(Column::new(name.into(), cells))
    }

    /// For texts that the items do not hold as they are.
    pub fn formatted(self, name: &str, cell: impl Fn(&'r Item) -> Option<String>) -> Self {
        let texts: Vec<Option<String>> = self.items.iter().map(cell).collect();
        let cells: Vec<Option<&str>> = texts.iter().map(Option::as_deref).collect();
        self.with(Column::new(name.into(), cells))
    }

    pub fn number<Cell: Into<Option<f64>>>(
        self,
        name: &str,
        cell: impl Fn(&'r Item) -> Cell,
    ) -> Self {
        let column = self.numeric::<Float64Type>(name, |item| cell(item).into());
        self.with(column.into_column())
    }

    pub fn integer<Cell: Into<Option<i64>>>(
        self,
        name: &str,
        cell: impl Fn(&'r Item) -> Cell,
    ) -> Self {
        let column = self.numeric::<Int64Type>(name, |item| cell(item).into());
        self.with(column.into_column())
    }

    pub fn flag<Cell: Into<Option<bool>>>(
        self,
        name: &str,
        cell: impl Fn(&'r Item) -> Cell,
    ) -> Self {
        let cells: Vec<Option<bool>> = self.items.iter().map(|item| cell(item).into()).collect();
        self.with(Column::new(name.into(), cells))
    }

    fn numeric<Type: PolarsNumericType>(
        &self,
        name: &str,
        cell: impl Fn(&'r Item) -> Option<Type::Native>,
    ) -> ChunkedArray<Type> {
        // Without nulls, polars takes the vector as it is.
        match self.items.iter().map(&cell).collect() {
            Some(values) => ChunkedArray::from_vec(name.into(), values),
            None => ChunkedArray::from_iter_options(name.into(), self.items.iter().map(&cell)),
        }
    }

    fn with(mut self, column: Column) -> Self {
        self.columns.push(column);
        self
    }

    /// Writes it as the whole of a file.
    pub fn save(self, file: AtomicFile) -> Result<()> {
        let mut writer = TableWriter::new(file);
        writer.append(self)?;
        writer.finish()
    }
}

/// A Parquet file that grows by tables with the same columns, a row group for each.
pub struct TableWriter {
    file: AtomicFile,
    writer: Option<BatchedWriter<BufWriter<File>>>,
}

impl TableWriter {
    pub fn new(file: AtomicFile) -> Self {
        Self { file, writer: None }
    }

    pub fn append<Item>(&mut self, table: Table<Item>) -> Result<()> {
        self.append_columns(table.items.len(), table.columns)
    }

    fn append_columns(&mut self, height: usize, columns: Vec<Column>) -> Result<()> {
        let failed = |error| write_error(self.file.path(), error);
        let frame = DataFrame::new(height, columns).map_err(failed)?;
        let writer = match &mut self.writer {
            Some(writer) => writer,
            empty => {
                let version = vec![(VERSION_KEY.to_owned(), FORMAT_VERSION.to_string())];
                // polars writes its headers a byte at a time, and flushes when it finishes.
                let writer = ParquetWriter::new(BufWriter::new(self.file.handle()?))
                    .with_compression(ParquetCompression::Zstd(None))
                    .with_statistics(StatisticsOptions::empty())
                    .with_key_value_metadata(Some(KeyValueMetadata::from_static(version)));
                empty.insert(writer.batched(frame.schema()).map_err(failed)?)
            }
        };
        if height == 0 { Ok(()) } else { write_plain(writer, &frame).map_err(failed) }
    }

    /// At least one table, with or without rows, must have been appended.
    pub fn finish(self) -> Result<()> {
        if let Some(writer) = &self.writer {
            writer.finish().map_err(|error| write_error(self.file.path(), error))?;
        }
        self.file.commit()
    }
}

/// polars would try a dictionary for each column, which is slow and saves little beside zstd.
fn write_plain(writer: &mut BatchedWriter<BufWriter<File>>, frame: &DataFrame) -> PolarsResult<()> {
    let options = writer.get_writer().lock().expect("no other thread has it").options();
    let fields = writer.parquet_schema().fields().to_vec();
    let groups = frame.iter_chunks(CompatLevel::newest(), false).map(|chunk| {
        let encodings = vec![vec![Encoding::Plain]; fields.len()];
        row_group_iter(chunk, encodings.into(), fields.clone(), options)
    });
    writer.write_row_groups(groups.collect())
}

fn write_error(path: &Path, error: PolarsError) -> Error {
    Error::Io { path: path.to_owned(), cause: io::Error::other(error.to_string()) }
}
