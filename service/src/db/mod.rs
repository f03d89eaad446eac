//! One set of queries on SQLite and PostgreSQL.

#[macro_use]
mod query;

mod conn;
mod dialect;
mod migrations;
mod row;
mod writer;

use std::{
    ops::{Deref, DerefMut},
    path::PathBuf,
};

pub(crate) use conn::Conn;
use conn::Link;
pub(crate) use query::{Bind, Query};
pub(crate) use row::{Json, Row};
use secrecy::SecretString;
use sqlx::{PgPool, SqlitePool};
use writer::{Turn, Writer};

use crate::Result;

/// Where the data is.
#[derive(Clone, Debug)]
pub enum Database {
    Sqlite(PathBuf),
    /// A `postgres://` URL, which may hold a password.
    Postgres(SecretString),
}

pub(crate) enum Db {
    Sqlite { readers: SqlitePool, writer: Option<Writer> },
    Postgres(PgPool),
}

impl Db {
    /// Opens the database, creating and migrating it as needed.
    pub(crate) async fn open(database: &Database) -> sqlx::Result<Self> {
        match database {
            Database::Sqlite(path) => {
                let mut connection = dialect::sqlite_writer(path).await?;
                migrations::for_sqlite().run(&mut connection).await?;
                let readers = dialect::sqlite_readers(path).await?;
                Ok(Self::Sqlite { readers, writer: Some(Writer::start(connection)) })
            }
            Database::Postgres(url) => {
                let pool = dialect::postgres(url).await?;
                migrations::for_postgres().run(&pool).await?;
                Ok(Self::Postgres(pool))
            }
        }
    }

    /// Opens an existing database as it is, for reading.
    pub(crate) async fn inspect(database: &Database) -> sqlx::Result<Self> {
        Ok(match database {
            Database::Sqlite(path) => {
                Self::Sqlite { readers: dialect::sqlite_readers(path).await?, writer: None }
            }
            Database::Postgres(url) => Self::Postgres(dialect::postgres(url).await?),
        })
    }

    /// A connection on which each query sees whatever is committed by then.
    pub(crate) async fn read(&self) -> Result<Conn> {
        Ok(Conn::new(match self {
            Self::Sqlite { readers, .. } => Link::SqliteReader(readers.acquire().await?),
            Self::Postgres(pool) => Link::PostgresReader(pool.acquire().await?),
        }))
    }

    /// A connection on which every query sees the same moment.
    pub(crate) async fn snapshot(&self) -> Result<Conn> {
        Ok(Conn::new(match self {
            Self::Sqlite { readers, .. } => Link::SqliteSnapshot(readers.begin().await?),
            Self::Postgres(pool) => {
                Link::PostgresTransaction(pool.begin_with(dialect::POSTGRES_SNAPSHOT).await?)
            }
        }))
    }

    pub(crate) async fn write(&self) -> Result<Write> {
        match self {
            Self::Sqlite { writer: Some(writer), .. } => Ok(Write::Sqlite(writer.turn().await?)),
            Self::Sqlite { writer: None, .. } => {
                Err(crate::Error::internal("the database is open for reading"))
            }
            Self::Postgres(pool) => {
                Ok(Write::Postgres(Box::new(Conn::new(Link::PostgresTransaction(pool.begin().await?)))))
            }
        }
    }
}

/// A transaction. Dropping it rolls it back.
pub(crate) enum Write {
    Sqlite(Turn),
    Postgres(Box<Conn>),
}

impl Write {
    /// Returns once the transaction is durable.
    pub(crate) async fn commit(self) -> Result<()> {
        match self {
            Self::Sqlite(turn) => turn.commit().await,
            Self::Postgres(conn) => conn.commit_postgres().await,
        }
    }
}

impl Deref for Write {
    type Target = Conn;

    fn deref(&self) -> &Conn {
        match self {
            Self::Sqlite(turn) => &turn.conn,
            Self::Postgres(conn) => conn,
        }
    }
}

impl DerefMut for Write {
    fn deref_mut(&mut self) -> &mut Conn {
        match self {
            Self::Sqlite(turn) => &mut turn.conn,
            Self::Postgres(conn) => conn,
        }
    }
}
