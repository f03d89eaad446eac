//! Downloads, most of them CSV.

use axum::{
    http::header,
    response::{IntoResponse, Response},
};
use billfold_domain::{locale::Locale, money::Money};
use serde_json::Value;

/// One value of a row.
pub(crate) enum Datum {
    Text(String),
    /// In major units, with a point, whatever the reader's locale.
    Amount(Money),
    Number(serde_json::Number),
}

impl<T: ToString> From<Option<T>> for Datum {
    fn from(text: Option<T>) -> Self {
        Self::Text(text.map(|text| text.to_string()).unwrap_or_default())
    }
}

impl Datum {
    pub(crate) fn of(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    fn written(self) -> String {
        match self {
            // A spreadsheet would run it as a formula.
            Self::Text(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => format!("'{text}"),
            Self::Text(text) => text,
            Self::Number(number) => number.to_string(),
            Self::Amount(money) => {
                let digits = Locale::EnUs.number(money.with(money.minor.abs())).replace(',', "");
                format!("{}{digits}", if money.minor < 0 { "-" } else { "" })
            }
        }
    }
}

pub(crate) struct Sheet {
    name: &'static str,
    bytes: Vec<u8>,
}

impl Sheet {
    pub(crate) fn new<const N: usize>(
        name: &'static str,
        columns: [&str; N],
        rows: impl Iterator<Item = [Datum; N]>,
    ) -> Self {
        Self::write(name, [columns.map(Datum::of)].into_iter().chain(rows).map(Vec::from))
    }

    /// A column for each member that any of the JSON objects has. What is nested stays JSON.
    pub(crate) fn of_objects(name: &'static str, objects: &[Value]) -> Self {
        let columns: std::collections::BTreeSet<_> =
            objects.iter().filter_map(Value::as_object).flat_map(|object| object.keys()).collect();
        let datum = |value: &Value| match value {
            Value::Null => Datum::of(""),
            Value::String(text) => Datum::of(text),
            Value::Number(number) => Datum::Number(number.clone()),
            other => Datum::of(other),
        };
        let rows = objects.iter().map(|object| columns.iter().map(|column| datum(&object[column])).collect());
        Self::write(name, [columns.iter().map(Datum::of).collect()].into_iter().chain(rows))
    }

    fn write(name: &'static str, rows: impl Iterator<Item = Vec<Datum>>) -> Self {
        // The byte order mark tells Excel that it is UTF-8.
        let mut writer =
            csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::from("\u{feff}"));
        for row in rows {
            writer
                .write_record(row.into_iter().map(Datum::written))
                .expect("rows of one length go into memory");
        }
        Self { name, bytes: writer.into_inner().expect("memory needs no flushing") }
    }
}

/// A file that the browser saves and does not open. `name` must need no quoting.
pub(crate) fn download(name: &str, media_type: &'static str, bytes: Vec<u8>) -> Response {
    let headers = [
        (header::CONTENT_TYPE, media_type.to_owned()),
        (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\"")),
    ];
    (headers, bytes).into_response()
}

impl IntoResponse for Sheet {
    fn into_response(self) -> Response {
        download(&format!("{}.csv", self.name), "text/csv; charset=utf-8", self.bytes)
    }
}
