//! Statements and their arguments. The text is always a literal, so input can only be an argument.

use std::{borrow::Cow, fmt::Write};

use sqlx::{AssertSqlSafe, Database, Encode, Type};

/// A [`Query`] from SQL with `$1`, `$2`, … and their values.
macro_rules! sql {
    ($text:expr $(, $argument:expr)* $(,)?) => {
        $crate::db::Query::new($text, vec![$($crate::db::Bind::value(&$argument)),*])
    };
}

/// The three column types that both databases have. PostgreSQL wants even a NULL to have one.
#[derive(Clone)]
pub(crate) enum Value {
    Integer(Option<i64>),
    Text(Option<String>),
    Bytes(Option<Vec<u8>>),
}

pub(crate) trait Bind {
    const NULL: Value;

    fn value(&self) -> Value;
}

impl<T: Bind + ?Sized> Bind for &T {
    const NULL: Value = T::NULL;

    fn value(&self) -> Value {
        T::value(self)
    }
}

impl<T: Bind> Bind for Option<T> {
    const NULL: Value = T::NULL;

    fn value(&self) -> Value {
        self.as_ref().map_or(T::NULL, T::value)
    }
}

pub(crate) struct Query {
    text: Cow<'static, str>,
    arguments: Vec<Value>,
}

impl Query {
    pub(crate) fn new(text: &'static str, arguments: Vec<Value>) -> Self {
        Self { text: text.into(), arguments }
    }

    /// Fills the statement's `$list`, as in `id IN ($list)`.
    pub(crate) fn list<T: Bind>(mut self, values: impl IntoIterator<Item = T>) -> Self {
        let first = self.arguments.len() + 1;
        self.arguments.extend(values.into_iter().map(|value| value.value()));
        let places: Vec<_> = (first..=self.arguments.len()).map(|number| format!("${number}")).collect();
        let list = if places.is_empty() { "NULL".to_owned() } else { places.join(", ") };
        self.text = self.text.replace("$list", &list).into();
        self
    }

    /// Fills the statement's `$clause` with one of several literals.
    pub(crate) fn clause(mut self, clause: &'static str) -> Self {
        self.text = self.text.replace("$clause", clause).into();
        self
    }

    /// Adds the argument that a clause needs.
    pub(crate) fn and(mut self, argument: impl Bind) -> Self {
        self.arguments.push(argument.value());
        self
    }

    pub(super) fn only_reads(&self) -> bool {
        self.text.starts_with("SELECT")
    }

    /// Several statements as one SQLite script, with their parameters renumbered.
    pub(super) fn script(statements: impl IntoIterator<Item = Self>) -> Self {
        let (mut text, mut arguments) = (String::with_capacity(2048), Vec::with_capacity(96));
        for statement in statements {
            let mut pieces = statement.text.split('$');
            text.push_str(pieces.next().unwrap_or_default());
            for piece in pieces {
                let (number, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_digit).count());
                let number = number.parse::<usize>().unwrap_or_default() + arguments.len();
                let _infallible = write!(text, "${number}{rest}");
            }
            text.push(';');
            arguments.extend(statement.arguments);
        }
        Self { text: text.into(), arguments }
    }

    pub(super) fn prepare<DB: Database>(self) -> sqlx::query::Query<'static, DB, DB::Arguments>
    where
        for<'q> Option<i64>: Encode<'q, DB> + Type<DB>,
        for<'q> Option<String>: Encode<'q, DB> + Type<DB>,
        for<'q> Option<Vec<u8>>: Encode<'q, DB> + Type<DB>,
    {
        let query = sqlx::query(AssertSqlSafe(self.text));
        self.arguments.into_iter().fold(query, |query, value| match value {
            Value::Integer(value) => query.bind(value),
            Value::Text(value) => query.bind(value),
            Value::Bytes(value) => query.bind(value),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_numbers_its_parameters_across_statements() {
        let script =
            Query::script([sql!("A $1 $2 $1", 1_i64, 2_i64), sql!("B"), sql!("C ($list)").list([3_i64, 4])]);
        assert_eq!((&*script.text, script.arguments.len()), ("A $1 $2 $1;B;C ($3, $4);", 4));
    }
}
