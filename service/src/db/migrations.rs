//! The migrations, compiled in. A released one is never edited: its checksum is in every database.

use sqlx::{
    AssertSqlSafe, SqlSafeStr,
    migrate::{Migration, MigrationType, Migrator},
};

macro_rules! migrations {
    ($($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!("../../../migrations/", $name, ".sql")))),+]
    };
}

const MIGRATIONS: &[(&str, &str)] = migrations![
    "0001_foundation",
    "0002_people_and_partners",
    "0003_money",
    "0004_bonds_and_rules",
    "0005_notifications",
    "0006_sign_in_and_webhooks",
    "0007_merchant_connections",
];

pub(super) fn for_sqlite() -> Migrator {
    migrator(|sql| sql.replace("/* clustered */", "WITHOUT ROWID"))
}

pub(super) fn for_postgres() -> Migrator {
    migrator(str::to_owned)
}

fn migrator(adapt: fn(&str) -> String) -> Migrator {
    let migration = |(version, &(name, sql)): (i64, &(&'static str, &str))| {
        Migration::new(
            version,
            name.into(),
            MigrationType::Simple,
            AssertSqlSafe(adapt(sql)).into_sql_str(),
            false,
        )
    };
    Migrator::with_migrations((1..).zip(MIGRATIONS).map(migration).collect())
}
