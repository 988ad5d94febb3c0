//! Plugins that come as `.tar.gz` or `.zip`.

use sha2::{Digest, Sha256};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Component, Path, PathBuf};
use std::process::{Command, Stdio};
use tenon_sdk::{Error, Result, bail};

/// For an archive, and for all that it holds.
const MAX_MEGABYTES: u64 = 256;
const MAX_BYTES: u64 = MAX_MEGABYTES << 20;
const MAX_FILES: usize = 20_000;
/// An archive that holds only one of these has no wrapping folder to strip.
const RUNTIME_FOLDERS: &str =
    "after autoload colors compiler doc ftdetect ftplugin import indent keymap lua plugin prebuilt syntax";
const EXECUTABLE: u32 = 0o111;
const READ_WRITE: u32 = 0o666;

pub struct Archive(Vec<u8>);

fn too_large() -> Error {
    Error::new(format!("the archive is over the limit of {MAX_MEGABYTES} MB or {MAX_FILES} files"))
}

impl Archive {
    pub fn fetch(src: &str) -> Result<Self> {
        let mut bytes = Vec::new();
        if src.starts_with("https://") || src.starts_with("http://") {
            download(src, &mut bytes)?;
        } else {
            let file = File::open(src.trim_start_matches("file://"))
                .map_err(|cause| Error::new(format!("cannot read {src}: {cause}")))?;
            file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        }
        if bytes.len() as u64 > MAX_BYTES { Err(too_large()) } else { Ok(Self(bytes)) }
    }

    pub fn digest(&self) -> String {
        format!("{:x}", Sha256::digest(&self.0))
    }

    /// `folder` must not exist yet.
    pub fn unpack(&self, folder: &Path) -> Result<()> {
        let mut unpacker =
            Unpacker { root: folder.with_file_name(".unpacked"), bytes_left: MAX_BYTES, files_left: MAX_FILES };
        fs::create_dir(&unpacker.root)?;
        if self.0.starts_with(b"PK") { unpacker.zip(&self.0) } else { unpacker.tar(&self.0) }?;
        let top: Vec<_> = fs::read_dir(&unpacker.root)?.flatten().map(|entry| entry.path()).collect();
        let content = match &top[..] {
            [] => bail!("the archive is empty"),
            [only] if only.is_dir() && !RUNTIME_FOLDERS.split(' ').any(|name| only.ends_with(name)) => only,
            _ => &unpacker.root,
        };
        Ok(fs::rename(content, folder)?)
    }
}

fn download(url: &str, bytes: &mut Vec<u8>) -> Result<()> {
    let mut curl = Command::new("curl");
    curl.args([
        "--fail",
        "--silent",
        "--show-error",
        "--location",
        "--globoff",
        "--proto",
        "=http,https",
        "--speed-time",
        "60",
        "--url",
        url,
    ]);
    let child = curl.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = child.map_err(|cause| Error::new(format!("cannot run curl: {cause}")))?;
    child.stdout.take().map_or(Ok(0), |output| output.take(MAX_BYTES + 1).read_to_end(bytes))?;
    let output = child.wait_with_output()?;
    if !output.status.success() && bytes.len() as u64 <= MAX_BYTES {
        bail!("{}", String::from_utf8_lossy(&output.stderr).trim());
    }
    Ok(())
}

/// Writes plain files only. With no link ever made, no later entry can be led outside.
struct Unpacker {
    root: PathBuf,
    bytes_left: u64,
    files_left: usize,
}

impl Unpacker {
    fn tar(&mut self, bytes: &[u8]) -> Result<()> {
        // Headers take room too, and one may claim any size.
        let stream = flate2::read::MultiGzDecoder::new(bytes).take(2 * MAX_BYTES);
        for entry in tar::Archive::new(stream).entries()? {
            let mut entry = entry?;
            let (name, kind, mode) =
                (entry.path()?.into_owned(), entry.header().entry_type(), entry.header().mode().unwrap_or(0));
            if kind.is_file() {
                self.write(&name, mode, &mut entry)?;
            } else if !kind.is_dir() && !kind.is_pax_global_extensions() {
                bail!("the archive's {} is a link or a special file", name.display());
            }
        }
        Ok(())
    }

    fn zip(&mut self, bytes: &[u8]) -> Result<()> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
        for index in 0..archive.len() {
            let mut entry = archive.by_index(index)?;
            let (name, mode) = (PathBuf::from(entry.name().replace('\\', "/")), entry.unix_mode().unwrap_or(0));
            if entry.is_symlink() {
                bail!("the archive's {} is a link", name.display());
            } else if !entry.is_dir() {
                self.write(&name, mode, &mut entry)?;
            }
        }
        Ok(())
    }

    fn write(&mut self, name: &Path, mode: u32, content: &mut dyn Read) -> Result<()> {
        if !name.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
            bail!("the archive's {} leads outside its folder", name.display());
        }
        // The Finder adds these, and they would hide a wrapping folder.
        let is_apples =
            |part: &OsStr| part == "__MACOSX" || part == ".DS_Store" || part.as_encoded_bytes().starts_with(b"._");
        if name.iter().any(is_apples) {
            return Ok(());
        }
        self.files_left = self.files_left.checked_sub(1).ok_or_else(too_large)?;
        let path = self.root.join(name);
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut file =
            File::options().write(true).create(true).truncate(true).mode(READ_WRITE | mode & EXECUTABLE).open(path)?;
        let written = io::copy(&mut content.take(self.bytes_left + 1), &mut file)?;
        self.bytes_left = self.bytes_left.checked_sub(written).ok_or_else(too_large)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    fn zipped(name: &str) -> Archive {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(b"echo").unwrap();
        Archive(zip.finish().unwrap().into_inner())
    }

    #[test]
    fn a_wrapping_folder_is_stripped_and_a_runtime_folder_is_not() {
        for name in ["demo-1.0/plugin/a.vim", "plugin/a.vim", "plugin\\a.vim"] {
            let scratch = tempfile::tempdir().unwrap();
            zipped(name).unpack(&scratch.path().join("demo")).unwrap();
            assert!(scratch.path().join("demo/plugin/a.vim").exists(), "{name}");
        }
    }

    #[test]
    fn no_entry_leaves_the_folder() {
        let scratch = tempfile::tempdir().unwrap();
        for (index, name) in ["../escaped", &format!("{}/escaped", scratch.path().display())].iter().enumerate() {
            let inner = scratch.path().join(index.to_string());
            fs::create_dir(&inner).unwrap();
            assert!(zipped(name).unpack(&inner.join("demo")).unwrap_err().message().contains("outside"));
        }
    }

    #[test]
    fn unpacking_stops_at_the_limit() {
        let scratch = tempfile::tempdir().unwrap();
        let mut unpacker = Unpacker { root: scratch.path().into(), bytes_left: 3, files_left: 1 };
        assert_eq!(unpacker.zip(&zipped("a").0), Err(too_large()));
    }
}
