//! Long work in numbered chunks. Each finished chunk is cached, so that an interrupted run goes on from there, and so
//! that several processes can share the work.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use serde::{Serialize, de::DeserializeOwned};

use super::key::Recipe;
use super::value::digest;
use super::{Cache, Context};
use crate::{Error, Result};

/// Work that ends sooner than this is not worth a file for each chunk.
const QUICK: Duration = Duration::from_secs(1);
/// How many chunks each thread computes before they are gathered. It bounds the memory.
const CHUNKS_AT_ONCE: usize = 8;

/// One of several equal shares of the chunks, written `2/10`.
#[derive(Clone, Copy)]
pub struct Part {
    /// From 1.
    number: usize,
    count: usize,
}

impl FromStr for Part {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        match numbers {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("expected a part's number, from 1, and the number of parts, as in `2/10`".to_owned()),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

/// The chunks of one step that this process computes.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub part: Part,
    /// Each step deals its chunks from another part, so that many short steps do not all fall to the first.
    pub first_dealt: usize,
}

impl Share {
    fn holds(self, chunk: usize) -> bool {
        (chunk + self.first_dealt) % self.part.count == self.part.number - 1
    }
}

/// Where a running step keeps its chunks.
pub(super) struct Shelf<'a> {
    pub cache: &'a Cache,
    pub recipe: &'a Recipe,
    pub share: Option<Share>,
}

impl Context<'_> {
    /// Computes the chunks `0..count` in parallel, and gathers them in order. A chunk may depend only on its number and
    /// on what the step has seen so far, never on the number of threads. `label` tells one call from another.
    ///
    /// Under `run --part` it only computes that part's chunks, and returns an error that the step must pass on.
    pub fn chunks<T: Serialize + DeserializeOwned + Send>(
        &self,
        label: &str,
        count: usize,
        compute: impl Fn(usize) -> Result<T> + Sync,
        mut gather: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let work = Work::begin(self, label, count);
        let obtain = |&chunk: &usize| {
            if let Some(stored) = work.stored(chunk).and_then(|bytes| postcard::from_bytes(&bytes).ok()) {
                return Ok(stored);
            }
            let result = compute(chunk)?;
            work.finish(chunk, &|| postcard::to_allocvec(&result))?;
            Ok(result)
        };
        for wave in work.chunks.chunks(CHUNKS_AT_ONCE * rayon::current_num_threads()) {
            let results: Vec<Result<T>> = wave.par_iter().with_max_len(1).map(obtain).collect();
            for result in results {
                result.and_then(|result| if work.share.is_some() { Ok(()) } else { gather(result) })?;
            }
        }
        work.end()
    }
}

/// One call of [`Context::chunks`].
struct Work<'a> {
    context: &'a Context<'a>,
    /// The cache, and how the names of these chunks begin.
    place: Option<(&'a Cache, String)>,
    share: Option<Share>,
    count: usize,
    /// Those that this process needs.
    chunks: Vec<usize>,
    started: Instant,
    tick: Box<dyn Fn() + Sync>,
}

impl<'a> Work<'a> {
    fn begin(context: &'a Context<'a>, label: &str, count: usize) -> Self {
        let shelf = context.shelf.as_ref();
        let call = digest(&(context.readings(), label, count));
        let place = shelf.map(|shelf| (shelf.cache, format!("{}.{}", shelf.recipe.work_key(), &call[..16])));
        let share = shelf.and_then(|shelf| shelf.share);
        let chunks: Vec<usize> = (0..count).filter(|&chunk| share.is_none_or(|share| share.holds(chunk))).collect();
        let is_stored = |chunk: &&usize| place.as_ref().is_some_and(|(cache, stem)| cache.has_chunk(stem, **chunk));
        let (stored, all) = (chunks.iter().filter(is_stored).count(), chunks.len());
        if stored > 0 {
            context.observer.note(&format!("`{}` found {stored} of its {all} chunks in the cache", context.name));
        }
        let tick = context.progress((all - stored) as u64);
        Self { context, place, share, count, chunks, started: Instant::now(), tick }
    }

    fn stored(&self, chunk: usize) -> Option<Vec<u8>> {
        self.place.as_ref().and_then(|(cache, stem)| cache.load_chunk(stem, chunk))
    }

    /// A part exists only to fill the cache, so it fails if it cannot. A whole run just loses the power to resume.
    fn finish(&self, chunk: usize, encode: &dyn Fn() -> postcard::Result<Vec<u8>>) -> Result<()> {
        (self.tick)();
        let is_worth_keeping = self.share.is_some() || self.started.elapsed() > QUICK;
        let Some((cache, stem)) = self.place.as_ref().filter(|_| is_worth_keeping) else { return Ok(()) };
        let bytes = encode().map_err(|error| Error::new(format!("cannot store a chunk: {error}")))?;
        match cache.save_chunk(stem, chunk, &bytes) {
            Err(error) if self.share.is_some() => Err(Error::new(format!("cannot write to the cache: {error}"))),
            _ => Ok(()),
        }
    }

    fn end(self) -> Result<()> {
        let Some(Share { part, .. }) = self.share else { return Ok(()) };
        let (name, done, count) = (self.context.name, self.chunks.len(), self.count);
        self.context.observer.note(&format!("part {part} of `{name}` is in the cache: {done} of {count} chunks"));
        _ = self.context.has_done_its_share.set(());
        Err(Error::new("only a part of this step was computed"))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use camino::Utf8Path;
    use serde_json::{Map, Value};

    use super::*;
    use crate::pipeline::{Disk, Files};

    /// The squares of 0 to 39 as they were gathered, and how many had to be computed.
    fn squares(folder: &Utf8Path, settings: Value, part: Option<&str>) -> (Vec<usize>, usize) {
        let (cache, files) = (Cache::new(folder.to_owned(), "p.toml"), Files::new(Disk(folder.to_owned())));
        let (build, name, kind, globals, inputs) = Default::default();
        let recipe = Recipe { build, name, kind, settings, globals, inputs };
        let share = part.map(|part| Share { part: part.parse().unwrap(), first_dealt: 5 });
        let mut context = Context::new("squares", &[], Map::new(), &files, &());
        context.shelf = Some(Shelf { cache: &cache, recipe: &recipe, share });
        let (computed, mut gathered) = (AtomicUsize::new(0), Vec::new());
        let compute = |chunk| {
            computed.fetch_add(1, Ordering::Relaxed);
            Ok(chunk * chunk)
        };
        let result = context.chunks("all", 40, compute, |square| {
            gathered.push(square);
            Ok(())
        });
        assert_eq!(result.is_err(), part.is_some());
        (gathered, computed.into_inner())
    }

    #[test]
    fn a_whole_run_computes_only_what_the_parts_left() {
        let scratch = tempfile::tempdir().unwrap();
        let (folder, all) = (Utf8Path::from_path(scratch.path()).unwrap(), Vec::from_iter((0..40).map(|n| n * n)));
        assert_eq!(squares(folder, 1.into(), Some("1/4")), (vec![], 10));
        assert_eq!(squares(folder, 1.into(), Some("1/4")), (vec![], 0));
        assert_eq!(squares(folder, 1.into(), Some("4/4")), (vec![], 10));
        assert_eq!(squares(folder, 1.into(), None), (all.clone(), 20));
        assert_eq!(squares(folder, 2.into(), None), (all, 40));
    }
}
