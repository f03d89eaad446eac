//! The file that holds the key to the database's encrypted secrets.

use std::{fs, io::Write, path::Path};

use anyhow::{Context, Result};
use billfold_service::{Entropy, Key};
use secrecy::ExposeSecret;
use tempfile::NamedTempFile;

/// Reads the key, first making one that only its owner can read if there is none.
pub fn load(path: &Path) -> Result<Key> {
    if !path.exists() {
        create(path).with_context(|| format!("cannot create the key file {}", path.display()))?;
    }
    let text =
        fs::read_to_string(path).with_context(|| format!("cannot read the key file {}", path.display()))?;
    text.parse().with_context(|| format!("{} is not a key file", path.display()))
}

/// Written whole and then named, so that a crash or a second server never leaves half a key or two.
fn create(path: &Path) -> Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = NamedTempFile::new_in(folder)?;
    writeln!(draft, "{}", Key::generate(&Entropy::system()).encode().expose_secret())?;
    draft.as_file().sync_all()?;
    match draft.persist_noclobber(path) {
        Err(refused) if !path.exists() => Err(refused.error.into()),
        _ => Ok(fs::File::open(folder)?.sync_all()?),
    }
}
