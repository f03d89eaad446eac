//! The file that holds the key to the database's encrypted secrets.

use std::{
    fs,
    io::{self, Write},
    path::Path,
};

use anyhow::{Context, Result};
use billfold_service::{Entropy, Key};
use secrecy::ExposeSecret;

use crate::files::Draft;

/// Reads the key, first making one that only its owner can read if there is none.
pub fn load(path: &Path) -> Result<Key> {
    if !path.exists() {
        create(path).with_context(|| format!("cannot create the key file {}", path.display()))?;
    }
    let text =
        fs::read_to_string(path).with_context(|| format!("cannot read the key file {}", path.display()))?;
    text.parse().with_context(|| format!("{} is not a key file", path.display()))
}

fn create(path: &Path) -> io::Result<()> {
    let draft = Draft::of(path)?;
    writeln!(draft.file(), "{}", Key::generate(&Entropy::system()).encode().expose_secret())?;
    // If a second server got there first, its key is the one.
    draft
        .finish()
        .or_else(|error| if error.kind() == io::ErrorKind::AlreadyExists { Ok(()) } else { Err(error) })
}
