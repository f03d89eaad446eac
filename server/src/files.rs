//! Files and folders that only their owner can read.

use std::{
    fs::{DirBuilder, File},
    io,
    path::Path,
};

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

pub fn data_folder(path: &Path) -> Result<()> {
    let mut folder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    folder
        .recursive(true)
        .create(path)
        .with_context(|| format!("cannot create the data folder {}", path.display()))
}

/// Written whole and then named, so that a crash never leaves half a file.
pub struct Draft<'a> {
    file: NamedTempFile,
    folder: &'a Path,
    path: &'a Path,
}

impl<'a> Draft<'a> {
    pub fn of(path: &'a Path) -> io::Result<Self> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Ok(Self { file: NamedTempFile::new_in(folder)?, folder, path })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// Fails if the name has been taken.
    pub fn finish(self) -> io::Result<()> {
        self.file().sync_all()?;
        self.file.persist_noclobber(self.path)?;
        File::open(self.folder)?.sync_all()
    }
}
