//! A statement as rows of cells: finding its header, and telling transactions from the lines around them.

use std::borrow::Cow;

use billfold_domain::{
    history::{folded, mentions},
    input::{NAME_CHARS_MAX, tidied},
    money::Currency,
};
use csv::StringRecord;
use jiff::{ToSpan, civil::date};

use super::{
    BadStatement, Choices, Column, Entry, Found, Part, Question, ROWS_MAX, Reason, Role, Skipped, columns,
    headings::{self, FAILED, PENDING, POSTED},
};
use crate::{
    dates::{self, Written},
    numbers::{self, Number},
};

pub(super) const COLUMNS_MAX: usize = 100;
pub(super) const CELL_BYTES_MAX: usize = 1000;
const GRID_BYTES_MAX: usize = 64 * 1024 * 1024;
const TITLE_LINES_MAX: usize = 100;
const SAMPLED_ROWS: usize = 500;

pub(super) struct Record {
    line: u64,
    cells: StringRecord,
}

/// Without its blank rows.
#[derive(Default)]
pub(super) struct Grid {
    records: Vec<Record>,
    bytes: usize,
}

/// Without what spreadsheets add to keep a cell as text.
fn clean(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{1a}' | '\0')
    });
    let cell = cell.strip_prefix("=\"").and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell);
    let cell = cell.strip_prefix('\'').map_or(cell, |cell| cell.strip_suffix('\'').unwrap_or(cell));
    &cell[..cell.floor_char_boundary(CELL_BYTES_MAX)]
}

/// A spreadsheet may save 1715 as `1.715E+03`. A larger power is a mangled reference, not an amount.
fn without_exponent(cell: &str) -> Cow<'_, str> {
    let is_scientific =
        |(digits, power): (&str, &str)| digits.contains(['.', ',']) && matches!(power.parse(), Ok(-2..=9_i8));
    let number = cell
        .split_once(['E', 'e'])
        .is_some_and(is_scientific)
        .then(|| cell.replace(',', ".").parse::<f64>().ok());
    number.flatten().map_or(cell.into(), |number| format!("{number:.6}").into())
}

impl Grid {
    pub(super) fn push<'a>(
        &mut self,
        line: u64,
        cells: impl Iterator<Item = &'a str>,
    ) -> Result<(), BadStatement> {
        let mut cells: Vec<_> = cells.map(clean).map(without_exponent).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        let bytes = cells.iter().map(|cell| cell.len()).sum();
        self.bytes += bytes + size_of::<usize>() * cells.len();
        if cells.len() > COLUMNS_MAX || self.records.len() > 2 * ROWS_MAX || self.bytes > GRID_BYTES_MAX {
            return Err(BadStatement::TooLarge);
        } else if !cells.is_empty() {
            let mut record = StringRecord::with_capacity(bytes, cells.len());
            record.extend(cells.iter().map(|cell| &**cell));
            self.records.push(Record { line, cells: record });
        }
        Ok(())
    }
}

impl Record {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    fn text(&self) -> String {
        self.cells.iter().collect::<Vec<_>>().join(" ")
    }

    fn skipped(&self, reason: Reason) -> Skipped {
        Skipped { line: self.line, text: tidied(&self.text(), 2 * NAME_CHARS_MAX), reason }
    }

    fn is_dated(&self) -> bool {
        has_date_and_number(self.cells.iter())
    }

    /// How many known headings it has, if they include a date's and it holds no data.
    fn header_score(&self) -> Option<usize> {
        let roles: Vec<_> = self
            .cells
            .iter()
            .filter_map(|cell| headings::role_of(&folded(cell)))
            .map(|named| named.0)
            .collect();
        let has_data =
            self.cells.iter().any(|cell| Written::parse(cell).is_some() || Number::parse(cell).is_some());
        (roles.len() > 1 && roles.contains(&Role::Date) && !has_data).then_some(roles.len())
    }
}

/// The date in a cell, as text that [`Written`] reads. Under a date's heading it may be a spreadsheet's count of days.
pub(super) fn date_in(cell: &str, is_headed: bool) -> Option<String> {
    let serial = || {
        cell.split(['.', ','])
            .next()?
            .parse::<i32>()
            .ok()
            .filter(|days| is_headed && (32_874..73_051).contains(days))
    };
    Written::parse(cell)
        .map(|_| cell.to_owned())
        .or_else(|| serial().map(|days| date(1899, 12, 30).saturating_add(days.days()).to_string()))
}

pub(super) fn has_date_and_number<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let cells: Vec<_> = cells.map(|cell| clean(cell).trim_matches('"')).take(COLUMNS_MAX).collect();
    let dated = cells
        .iter()
        .position(|cell| Written::parse(cell).is_some())
        .or_else(|| cells.iter().position(|cell| date_in(cell, true).is_some()));
    dated.is_some_and(|dated| {
        cells
            .iter()
            .enumerate()
            .any(|(at, cell)| at != dated && Number::parse(&without_exponent(cell)).is_some())
    })
}

/// The header, if there is one, and where the body starts.
fn find_header(records: &[Record]) -> (Option<&Record>, usize) {
    let top = || records.iter().take(TITLE_LINES_MAX).enumerate();
    if let Some((_, at, header)) = top()
        .filter_map(|(at, record)| Some((record.header_score()?, std::cmp::Reverse(at), record)))
        .max_by_key(|each| (each.0, each.1))
    {
        return (Some(header), at.0 + 1);
    }
    // A title can have a date and a balance too, but seldom in the columns where the rows have theirs.
    let shape = |record: &Record| {
        record
            .is_dated()
            .then(|| record.cells.iter().position(|cell| Written::parse(cell).is_some()))
            .flatten()
    };
    let shapes: Vec<_> = top().map(|(_, record)| shape(record)).collect();
    let usual = shapes
        .iter()
        .flatten()
        .max_by_key(|&column| shapes.iter().flatten().filter(|&other| other == column).count());
    let start = shapes.iter().position(|shape| shape.as_ref() == usual).unwrap_or(0);
    let is_header = |record: &&Record| {
        record.cells.iter().filter(|cell| !cell.is_empty()).count() > 1
            && record.cells.len() >= records[start].cells.len().min(3)
            && !record
                .cells
                .iter()
                .any(|cell| Number::parse(cell).is_some() || Written::parse(cell).is_some())
    };
    (start.checked_sub(1).map(|at| &records[at]).filter(is_header), start)
}

struct Layout<'a> {
    roles: &'a [Role],
    /// Named in the amount's heading.
    currency: Option<Currency>,
    /// Some banks write money out as negative even in a column of its own.
    debits_are_negative: bool,
    /// A row wider than this has a separator in one of its cells, which has shifted the rest.
    width_max: usize,
}

impl Layout<'_> {
    fn cells<'r>(&self, record: &'r Record, role: Role) -> impl Iterator<Item = &'r str> {
        self.roles
            .iter()
            .zip(&record.cells)
            .filter(move |(each, cell)| **each == role && !cell.is_empty())
            .map(|(_, cell)| cell)
    }

    fn joined(&self, record: &Record, role: Role) -> String {
        self.cells(record, role).collect::<Vec<_>>().join(" ")
    }

    fn entry(&self, record: &Record) -> Entry {
        let first = |role| self.cells(record, role).next().unwrap_or_default();
        // A dash stands for nothing.
        let figures = |role| {
            self.cells(record, role).filter(|cell| cell.contains(char::is_alphanumeric)).map(str::to_owned)
        };
        let (direction, status) = (
            self.roles.contains(&Role::Direction).then(|| columns::is_outward(first(Role::Direction))),
            folded(first(Role::Status)),
        );
        let amount = match direction {
            Some(Some(true)) => Part::Out,
            Some(_) => Part::In,
            None => Part::AsWritten,
        };
        let debit = if self.debits_are_negative { Part::AsWritten } else { Part::Negated };
        let amounts: Vec<_> = figures(Role::Amount)
            .map(amount)
            .chain(figures(Role::Debit).map(debit))
            .chain(figures(Role::Credit).map(Part::AsWritten))
            .collect();
        let (written, payee, memo) =
            (first(Role::Date), self.joined(record, Role::Payee), self.joined(record, Role::Description));
        let date = date_in(written, true);
        let skip = match () {
            () if mentions(&status, PENDING)
                || (date.is_none() && !amounts.is_empty() && mentions(&folded(written), PENDING)) =>
            {
                Some(Reason::Pending)
            }
            () if mentions(&status, FAILED) => Some(Reason::Failed),
            () if payee.len() + memo.len() < 50
                && headings::is_balance_line(&folded(&format!("{payee} {memo}"))) =>
            {
                Some(Reason::Summary)
            }
            () if record.cells.len() > self.width_max || (direction == Some(None) && !amounts.is_empty()) => {
                Some(Reason::Unreadable)
            }
            () => None,
        };
        let currency = first(Role::Currency).parse().ok().or(self.currency);
        Entry {
            line: record.line,
            date: date.unwrap_or_else(|| written.to_owned()),
            amounts,
            currency,
            payee,
            memo,
            skip,
        }
    }

    /// Whether all that it has is under the headings of words.
    fn is_only_words(&self, record: &Record) -> bool {
        record.cells.iter().enumerate().all(|(at, cell)| {
            cell.is_empty()
                || matches!(self.roles.get(at), Some(Role::Payee | Role::Description | Role::Ignored))
        })
    }

    fn sort_out(&self, body: &[Record], mut in_pending: bool, found: &mut Found) -> Result<(), BadStatement> {
        let last_dated = body.iter().rposition(Record::is_dated).unwrap_or(0);
        let (mut follows_a_row, mut dates_are_carried) = (false, false);
        for (at, record) in body.iter().enumerate() {
            let mut entry = self.entry(record);
            let has_figure = entry.amounts.iter().any(|part| Number::parse(part.text()).is_some());
            if Written::parse(&entry.date).is_none() && entry.skip != Some(Reason::Pending) {
                let (text, previous) =
                    (folded(&record.text()), found.entries.last_mut().filter(|_| follows_a_row));
                let is_total = headings::is_total(&text) || !text.contains(char::is_alphabetic);
                match previous {
                    Some(previous)
                        if !has_figure && self.is_only_words(record) && !(is_total && at > last_dated) =>
                    {
                        previous.memo.extend([" ", &entry.payee, " ", &entry.memo]);
                        continue;
                    }
                    // Some banks write a day's date only on its first row.
                    Some(previous)
                        if has_figure
                            && entry.date.is_empty()
                            && !is_total
                            && (at < last_dated || dates_are_carried) =>
                    {
                        entry.date.clone_from(&previous.date);
                        dates_are_carried = true;
                    }
                    _ if has_figure
                        && (!is_total || entry.date.starts_with(|c: char| c.is_ascii_digit())) => {}
                    _ => {
                        in_pending = section_is_pending(&text).unwrap_or(in_pending);
                        found.statement.skipped.push(record.skipped(if record.is_dated() && !is_total {
                            Reason::Unreadable
                        } else {
                            Reason::Summary
                        }));
                        follows_a_row = false;
                        continue;
                    }
                }
            }
            entry.skip = entry.skip.or(in_pending.then_some(Reason::Pending));
            follows_a_row = true;
            found.push(entry)?;
        }
        Ok(())
    }
}

/// What a line such as "Pending transactions" says of the rows after it.
fn section_is_pending(text: &str) -> Option<bool> {
    let is_title = text.split(' ').count() <= 3 && !text.contains(|c: char| c.is_ascii_digit());
    if mentions(text, POSTED) && !mentions(text, "date") {
        Some(false)
    } else {
        (is_title && mentions(text, PENDING)).then_some(true)
    }
}

pub(super) fn read(grid: &Grid, choices: &Choices) -> Result<Found, BadStatement> {
    let (header, start) = find_header(&grid.records);
    let (titles, body) = (&grid.records[..start - usize::from(header.is_some())], &grid.records[start..]);
    let sample: Vec<_> =
        body.iter().step_by(1 + body.len() / SAMPLED_ROWS).filter(|record| record.is_dated()).collect();
    let widest = sample.iter().map(|record| record.cells.len()).max().ok_or(BadStatement::Empty)?;
    let width = header.map_or(widest, |header| header.cells.len().max(widest));
    let headings: Vec<_> = (0..width)
        .map(|column| tidied(header.map_or("", |header| header.cell(column)), NAME_CHARS_MAX))
        .collect();
    let roles = if choices.columns.iter().map(|column| &column.0).eq(&headings) {
        choices.columns.iter().map(|column| column.1).collect()
    } else {
        columns::detect(&headings.iter().map(|heading| folded(heading)).collect::<Vec<_>>(), &sample)
    };
    let under = |role: Role| roles.iter().enumerate().filter(move |each| *each.1 == role).map(|each| each.0);
    let cells =
        |role: Role| under(role).flat_map(|column| sample.iter().map(move |record| record.cell(column)));

    let mut found = Found { mark: numbers::usual_mark(cells(Role::Balance)), ..Found::default() };
    let example = |column| {
        sample.iter().map(|record| record.cell(column)).find(|cell| !cell.is_empty()).unwrap_or_default()
    };
    let column = |(at, (heading, &role)): (usize, (&String, &Role))| Column {
        heading: heading.clone(),
        role,
        example: tidied(example(at), NAME_CHARS_MAX),
    };
    (found.statement.columns, found.statement.can_flip) =
        (headings.iter().zip(&roles).enumerate().map(column).collect(), true);
    let Some(amount) = [Role::Amount, Role::Debit, Role::Credit]
        .into_iter()
        .flat_map(under)
        .next()
        .filter(|_| under(Role::Date).count() == 1)
    else {
        found.statement.question = Some(Question::Columns);
        return Ok(found);
    };
    // A value date, or the period in a title, can show the order where the rows' own dates do not.
    let words = titles.iter().flat_map(|record| &record.cells).flat_map(str::split_whitespace);
    let others = sample
        .iter()
        .flat_map(|record| &record.cells)
        .chain(words)
        .filter(|cell| cell.contains(['/', '-']))
        .filter_map(Written::parse);
    found.order = dates::shown_order(others);

    let is_negative = |cell: &&str| Number::parse(cell).is_some_and(|number| number.is_negative);
    let is_positive = |cell: &&str| !is_negative(cell) && cell.contains(|c: char| ('1'..='9').contains(&c));
    let named_width = header.map_or(width, |header| header.cells.len());
    let is_usual = 2 * sample.iter().filter(|record| record.cells.len() > named_width).count() > sample.len()
        && amount + 1 < named_width;
    let code = |word: &str| {
        word.parse().ok().filter(|_| word.bytes().all(|b| b.is_ascii_uppercase()) && word != "ALL")
    };
    let layout = Layout {
        roles: &roles,
        currency: headings[amount]
            .split(|c: char| !c.is_alphabetic())
            .find_map(code)
            .or(headings[amount].contains('€').then_some(Currency::EUR)),
        debits_are_negative: cells(Role::Debit).filter(is_negative).count()
            > cells(Role::Debit).filter(is_positive).count(),
        width_max: if is_usual || header.is_none() { COLUMNS_MAX } else { named_width },
    };
    found.statement.skipped.extend(titles.iter().map(|record| {
        record.skipped(
            if record.is_dated()
                && record.cells.len() >= width
                && !headings::is_total(&folded(&record.text()))
            {
                Reason::Unreadable
            } else {
                Reason::Summary
            },
        )
    }));
    let in_pending = titles.last().and_then(|title| section_is_pending(&folded(&title.text())));
    layout.sort_out(body, in_pending.unwrap_or(false), &mut found).map(|()| found)
}
