//! Running queries on either database.

use std::mem;

use sqlx::{PgConnection, Postgres, Sqlite, SqliteConnection, Transaction, pool::PoolConnection};

use super::{Query, Row};
use crate::{Error, Result};

pub(super) enum Link {
    SqliteReader(PoolConnection<Sqlite>),
    SqliteSnapshot(Transaction<'static, Sqlite>),
    SqliteWriter(SqliteConnection),
    PostgresReader(PoolConnection<Postgres>),
    PostgresTransaction(Transaction<'static, Postgres>),
}

pub(super) enum Driver<'a> {
    Sqlite(&'a mut SqliteConnection),
    Postgres(&'a mut PgConnection),
}

pub(crate) struct Conn {
    link: Link,
    deferred: Vec<Query>,
    /// On SQLite's writer: this turn has written, inside a savepoint of its own.
    in_savepoint: bool,
}

impl Conn {
    pub(super) fn new(link: Link) -> Self {
        Self { link, deferred: Vec::new(), in_savepoint: false }
    }

    pub(super) fn driver(&mut self) -> Driver<'_> {
        match &mut self.link {
            Link::SqliteReader(connection) => Driver::Sqlite(connection),
            Link::SqliteSnapshot(transaction) => Driver::Sqlite(transaction),
            Link::SqliteWriter(connection) => Driver::Sqlite(connection),
            Link::PostgresReader(connection) => Driver::Postgres(connection),
            Link::PostgresTransaction(transaction) => Driver::Postgres(transaction),
        }
    }

    pub(crate) async fn all<T>(&mut self, query: Query, read: impl Fn(&Row) -> Result<T>) -> Result<Vec<T>> {
        self.rows(query).await?.iter().map(read).collect()
    }

    pub(crate) async fn optional<T>(
        &mut self,
        query: Query,
        read: impl Fn(&Row) -> Result<T>,
    ) -> Result<Option<T>> {
        self.rows(query).await?.first().map(read).transpose()
    }

    /// The first row, or [`Error::NotFound`].
    pub(crate) async fn one<T>(&mut self, query: Query, read: impl Fn(&Row) -> Result<T>) -> Result<T> {
        self.optional(query, read).await?.ok_or(Error::NotFound)
    }

    /// The column `count` of the first row.
    pub(crate) async fn count(&mut self, query: Query) -> Result<i64> {
        self.one(query, |row| row.get("count")).await
    }

    /// Runs a statement now, and says how many rows it changed.
    pub(crate) async fn execute(&mut self, query: Query) -> Result<u64> {
        self.flush(&query).await?;
        self.run(query).await
    }

    /// Queues a statement that must change exactly one row. It runs before the next query, or at commit.
    ///
    /// SQLite then gets all of a transaction's writes in one trip to its thread.
    pub(crate) fn defer(&mut self, query: Query) {
        self.deferred.push(query);
    }

    async fn rows(&mut self, query: Query) -> Result<Vec<Row>> {
        self.flush(&query).await?;
        Ok(match self.driver() {
            Driver::Sqlite(conn) => {
                query.prepare().fetch_all(conn).await?.into_iter().map(Row::Sqlite).collect()
            }
            Driver::Postgres(conn) => {
                query.prepare().fetch_all(conn).await?.into_iter().map(Row::Postgres).collect()
            }
        })
    }

    pub(super) async fn run(&mut self, query: Query) -> Result<u64> {
        Ok(match self.driver() {
            Driver::Sqlite(conn) => query.prepare().execute(conn).await?.rows_affected(),
            Driver::Postgres(conn) => query.prepare().execute(conn).await?.rows_affected(),
        })
    }

    async fn flush(&mut self, next: &Query) -> Result<()> {
        if self.deferred.is_empty() && next.only_reads() { Ok(()) } else { self.run_deferred(None).await }
    }

    async fn run_deferred(&mut self, then: Option<Query>) -> Result<()> {
        let deferred = mem::take(&mut self.deferred);
        let expected = deferred.len() as u64;
        let mut changed = 0;
        if matches!(self.link, Link::SqliteWriter(_)) {
            let opening = (!mem::replace(&mut self.in_savepoint, true)).then(|| sql!("SAVEPOINT turn"));
            if opening.is_some() || expected > 0 || then.is_some() {
                changed = self.run(Query::script(opening.into_iter().chain(deferred).chain(then))).await?;
            }
        } else {
            for query in deferred {
                changed += self.run(query).await?;
            }
        }
        if changed == expected {
            Ok(())
        } else {
            Err(Error::internal(format!("{expected} deferred statements changed {changed} rows")))
        }
    }

    pub(super) async fn commit_postgres(mut self) -> Result<()> {
        self.run_deferred(None).await?;
        match self.link {
            Link::PostgresTransaction(transaction) => Ok(transaction.commit().await?),
            _ => Err(Error::internal("not in a transaction")),
        }
    }

    /// Makes this turn's writes part of SQLite's open batch.
    pub(super) async fn keep_turn(&mut self) -> Result<()> {
        if self.in_savepoint || !self.deferred.is_empty() {
            self.run_deferred(Some(sql!("RELEASE turn"))).await?;
            self.in_savepoint = false;
        }
        Ok(())
    }

    /// Undoes this turn's writes. If that fails, the whole batch must be rolled back.
    pub(super) async fn undo_turn(&mut self) -> Result<()> {
        self.deferred.clear();
        if mem::take(&mut self.in_savepoint) {
            self.run(sql!("ROLLBACK TO turn; RELEASE turn")).await?;
        }
        Ok(())
    }
}
