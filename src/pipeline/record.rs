//! A file of the cache: a checksum, then parts that each follow their length. The first part is the head.

use std::fs::File;
use std::io::{self, BufReader, Read};

use camino::Utf8Path;

use super::atomic;

const CHECKSUM_BYTES: usize = blake3::OUT_LEN;

/// The checksum covers the name too, so that a file under another's name counts as damaged.
fn hasher(name: &str) -> blake3::Hasher {
    let mut hasher = blake3::Hasher::new();
    hasher.update(name.as_bytes());
    hasher
}

/// Each part is hashed on its own, which is fastest for a long one.
fn add(hasher: &mut blake3::Hasher, part: &[u8]) {
    hasher.update(blake3::hash(part).as_bytes());
}

pub fn write(folder: &Utf8Path, name: &str, head: &[u8], parts: &[Vec<u8>]) -> io::Result<()> {
    let (mut bytes, mut hasher) = (vec![0; CHECKSUM_BYTES], hasher(name));
    for part in [head].into_iter().chain(parts.iter().map(Vec::as_slice)) {
        add(&mut hasher, part);
        bytes.extend((part.len() as u64).to_le_bytes());
        bytes.extend_from_slice(part);
    }
    bytes[..CHECKSUM_BYTES].copy_from_slice(hasher.finalize().as_bytes());
    atomic::write(&folder.join(name), folder, &bytes)
}

/// The head and the other parts, unless the file is absent or damaged.
pub fn read(folder: &Utf8Path, name: &str) -> Option<(Vec<u8>, Vec<Vec<u8>>)> {
    let parts = verified_parts(File::open(folder.join(name)).ok()?, name).filter(|parts| !parts.is_empty());
    let Some(mut parts) = parts else {
        tracing::debug!("the cache entry {name} is damaged");
        return None;
    };
    Some((parts.remove(0), parts))
}

fn verified_parts(file: File, name: &str) -> Option<Vec<Vec<u8>>> {
    let mut left = file.metadata().ok()?.len().checked_sub(CHECKSUM_BYTES as u64)?;
    let (mut reader, mut hasher) = (BufReader::new(file), hasher(name));
    let (mut checksum, mut length, mut parts) = ([0; CHECKSUM_BYTES], [0; 8], Vec::new());
    reader.read_exact(&mut checksum).ok()?;
    while left > 0 {
        reader.read_exact(&mut length).ok()?;
        left = left.checked_sub(8)?.checked_sub(u64::from_le_bytes(length))?;
        let mut part = vec![0; usize::try_from(u64::from_le_bytes(length)).ok()?];
        reader.read_exact(&mut part).ok()?;
        add(&mut hasher, &part);
        parts.push(part);
    }
    (hasher.finalize() == checksum).then_some(parts)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::formats::mutate::mutations;

    #[test]
    fn fuzz_records_read_back_whole_or_not_at_all() {
        let scratch = tempfile::tempdir().unwrap();
        let (folder, parts) =
            (Utf8Path::from_path(scratch.path()).unwrap(), vec![b"a, b\n1, 2\n".to_vec(), Vec::new()]);
        write(folder, "x", b"head", &parts).unwrap();
        assert_eq!(read(folder, "x"), Some((b"head".to_vec(), parts)));
        let sound = fs::read(folder.join("x")).unwrap();
        for damaged in mutations(&sound).filter(|bytes| *bytes != sound) {
            fs::write(folder.join("x"), damaged).unwrap();
            assert_eq!(read(folder, "x"), None);
        }
    }
}
