//! CSV downloads.

use axum::{
    http::header,
    response::{IntoResponse, Response},
};
use billfold_domain::{locale::Locale, money::Money};

/// One value of a row.
pub(crate) enum Datum {
    Text(String),
    /// In major units, with a point, whatever the reader's locale.
    Amount(Money),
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
        // The byte order mark tells Excel that it is UTF-8.
        let mut writer =
            csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::from("\u{feff}"));
        for row in [columns.map(Datum::of)].into_iter().chain(rows) {
            writer.write_record(row.map(Datum::written)).expect("rows of one length go into memory");
        }
        Self { name, bytes: writer.into_inner().expect("memory needs no flushing") }
    }
}

impl IntoResponse for Sheet {
    fn into_response(self) -> Response {
        let disposition = format!("attachment; filename=\"{}.csv\"", self.name);
        (
            [
                (header::CONTENT_TYPE, "text/csv; charset=utf-8".to_owned()),
                (header::CONTENT_DISPOSITION, disposition),
            ],
            self.bytes,
        )
            .into_response()
    }
}
