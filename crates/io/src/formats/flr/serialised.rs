//! R's serialisation, versions 2 and 3: "R Internals", §1.8. Nothing in a file is ever run, and code is passed over.
//!
//! The crates for this format either drop S4 objects, which FLR's are, or link a C library.

use std::rc::Rc;

use super::object::{Named, Object, Value};
use crate::formats::unpack::{is_saved_by_r, unpacked};
use crate::formats::{binary, limits, text};
use crate::{Error, Result};

// The types that the code below names twice.
const PAIR: u8 = 2;
const CLOSURE: u8 = 3;
const PROMISE: u8 = 5;
const CALL: u8 = 6;
const DOTS: u8 = 17;
const BYTE_CODE: u8 = 21;
const NULL: u8 = 254;

const HAS_ATTRIBUTES: i32 = 1 << 9;
const HAS_TAG: i32 = 1 << 10;

/// The objects in a workspace, by name, or the one in an `.rds` file, which has none.
pub fn read(bytes: &[u8]) -> Result<Vec<Named>> {
    binary::refuse_pointer(bytes)?;
    if !is_saved_by_r(bytes) {
        return Err(Error::new("it is not a file from R's `save` or `saveRDS`")
            .help("save it with the defaults, as in save(stock, indices, file = \"stock.RData\")"));
    }
    let bytes = unpacked(bytes)?;
    let is_workspace = bytes.starts_with(b"RD");
    let rest = bytes.get(if is_workspace { 5 } else { 0 }..).unwrap_or_default();
    let mut stream = Stream { rest, references: Vec::new(), depth: 0, objects: 0 };
    stream.header()?;
    let object = stream.object()?;
    Ok(if is_workspace { object.pairs().to_vec() } else { vec![(String::new(), object)] })
}

fn damaged() -> Error {
    Error::new("the file is damaged or cut short")
}

fn past_limit(what: String) -> Error {
    Error::new(format!("the file is past the limit of {what}"))
        .help("save the stock and its indices in a file of their own")
}

struct Stream<'a> {
    rest: &'a [u8],
    /// Symbols and environments, which are written once and then referred to.
    references: Vec<Rc<Object>>,
    depth: usize,
    objects: usize,
}

impl<'a> Stream<'a> {
    fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(damaged)
    }

    fn integer(&mut self) -> Result<i32> {
        Ok(i32::from_be_bytes(*self.bytes(4)?.first_chunk().ok_or_else(damaged)?))
    }

    fn length(&mut self) -> Result<usize> {
        usize::try_from(self.integer()?).ok().filter(|&length| length <= self.rest.len()).ok_or_else(damaged)
    }

    /// The bytes of a vector whose elements have `size` bytes each.
    fn vector(&mut self, size: usize) -> Result<&'a [u8]> {
        let length = self.length()?;
        self.bytes(length * size)
    }

    fn header(&mut self) -> Result<()> {
        if self.bytes(2)? != b"X\n" {
            return Err(Error::new("it was saved as ASCII, which is not read").help("save it without `ascii = TRUE`"));
        }
        let version = self.integer()?;
        self.bytes(8)?;
        match version {
            2 => Ok(()),
            // The name of the writer's code page follows.
            3 => self.vector(1).map(drop),
            _ => Err(Error::new(format!("it is in version {version} of R's format, and only 2 and 3 are read"))),
        }
    }

    fn count(&mut self, objects: usize) -> Result<()> {
        self.objects += objects;
        if self.objects > limits::R_OBJECTS {
            Err(past_limit(format!("{} objects", limits::R_OBJECTS)))
        } else {
            Ok(())
        }
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.count(1)?;
        self.depth += 1;
        if self.depth > limits::R_DEPTH {
            return Err(past_limit(format!("{} objects within one another", limits::R_DEPTH)));
        }
        let outcome = read(self);
        self.depth -= 1;
        outcome
    }

    fn object(&mut self) -> Result<Rc<Object>> {
        let flags = self.integer()?;
        self.nested(|stream| stream.object_with(flags))
    }

    fn objects(&mut self, count: usize) -> Result<Vec<Rc<Object>>> {
        let mut objects = Vec::new();
        for _ in 0..count {
            objects.push(self.object()?);
        }
        Ok(objects)
    }

    fn remember(&mut self, value: Value) -> Rc<Object> {
        let object = Rc::new(Object::from(value));
        self.references.push(object.clone());
        object
    }

    fn object_with(&mut self, flags: i32) -> Result<Rc<Object>> {
        match flags as u8 {
            // NULL, the standard environments, and markers.
            241 | 242 | 250..=NULL => Ok(Rc::default()),
            255 => {
                let number = if flags >> 8 == 0 { self.integer()? } else { flags >> 8 };
                self.references.get((number as usize).wrapping_sub(1)).cloned().ok_or_else(damaged)
            }
            // A symbol.
            1 => {
                let name = first_text(&*self.object()?);
                Ok(self.remember(Value::Texts(vec![name])))
            }
            // A package, a namespace or a persistent name.
            247..=249 => {
                self.integer()?;
                self.length().and_then(|length| self.objects(length))?;
                Ok(self.remember(Value::None))
            }
            // An environment: whether it is locked, and four parts.
            4 => {
                let environment = self.remember(Value::None);
                self.integer()?;
                self.objects(4).map(|_| environment)
            }
            PAIR | CLOSURE | PROMISE | CALL | DOTS => self.pairs(flags),
            238 => self.compact(),
            kind => {
                let value = self.value(kind)?;
                let attributes = if flags & HAS_ATTRIBUTES == 0 { Vec::new() } else { self.attributes()? };
                Ok(Rc::new(Object { value, attributes }))
            }
        }
    }

    fn attributes(&mut self) -> Result<Vec<Named>> {
        let pairs = self.object()?;
        self.count(pairs.pairs().len())?;
        Ok(pairs.pairs().to_vec())
    }

    fn value(&mut self, kind: u8) -> Result<Value> {
        let whole = |bytes: &[u8; 4]| {
            Some(i32::from_be_bytes(*bytes)).filter(|&value| value != i32::MIN).map_or(f64::NAN, f64::from)
        };
        Ok(match kind {
            9 if self.rest.starts_with(&[0xff; 4]) => self.bytes(4).map(|_| Value::Texts(vec![String::new()]))?,
            9 => Value::Texts(vec![self.vector(1).map(|bytes| text::decode(&bytes[..bytes.len().min(LONGEST_TEXT)]))?]),
            10 | 13 => Value::Numbers(self.vector(4)?.as_chunks().0.iter().map(whole).collect()),
            14 => Value::Numbers(self.vector(8)?.as_chunks().0.iter().copied().map(f64::from_be_bytes).collect()),
            16 => Value::Texts(
                self.length().and_then(|length| self.objects(length))?.iter().map(|text| first_text(text)).collect(),
            ),
            19 | 20 => Value::List(self.length().and_then(|length| self.objects(length))?),
            // A built-in function's name, or raw bytes.
            7 | 8 | 24 => self.vector(1).map(|_| Value::None)?,
            // Complex numbers.
            15 => self.vector(16).map(|_| Value::None)?,
            BYTE_CODE => self.integer().and_then(|_| self.byte_code()).map(|()| Value::None)?,
            // A pointer, which has two parts, or a weak reference.
            22 | 23 => {
                self.remember(Value::None);
                self.objects(if kind == 22 { 2 } else { 0 }).map(|_| Value::None)?
            }
            // An S4 object.
            25 => Value::None,
            _ => return Err(damaged()),
        })
    }

    /// A chain of pairs, read in a loop since it can be long.
    fn pairs(&mut self, mut flags: i32) -> Result<Rc<Object>> {
        let mut pairs = Vec::new();
        while matches!(flags as u8, PAIR | CLOSURE | PROMISE | CALL | DOTS) {
            self.objects(usize::from(flags & HAS_ATTRIBUTES != 0))?;
            let name = if flags & HAS_TAG == 0 { String::new() } else { first_text(&*self.object()?) };
            pairs.push((name, self.object()?));
            flags = self.integer()?;
        }
        if flags as u8 != NULL {
            pairs.push((String::new(), self.nested(|stream| stream.object_with(flags))?));
        }
        Ok(Rc::new(Value::Pairs(pairs).into()))
    }

    /// A vector that version 3 keeps as a recipe, such as `1:10` or `as.character(1:10)`.
    fn compact(&mut self) -> Result<Rc<Object>> {
        let (class, state, attributes) = (self.object()?, self.object()?, self.attributes()?);
        let class = class.pairs().first().map(|(_, name)| first_text(name)).unwrap_or_default();
        let inner = state.pairs().first().map(|(_, inner)| inner).or(state.items().first());
        let value = match (class.as_str(), state.numbers(), inner) {
            // Only years and ages matter, so a longer one is not written out.
            ("compact_intseq" | "compact_realseq", &[count @ ..=1000.0, first, step], _) => {
                self.count(count as usize / 10)?;
                Value::Numbers((0..count as u32).map(|at| first + f64::from(at) * step).collect())
            }
            ("deferred_string", _, Some(inner)) => {
                self.count(inner.numbers().len())?;
                Value::Texts(inner.numbers().iter().map(f64::to_string).collect())
            }
            (_, _, Some(inner)) if class.starts_with("wrap_") => {
                self.count(
                    inner.numbers().len() / 100 + inner.texts().len() + inner.items().len() + inner.pairs().len(),
                )?;
                inner.value.clone()
            }
            _ => Value::None,
        };
        Ok(Rc::new(Object { value, attributes }))
    }

    /// Passes over a compiled function's code and its constants.
    fn byte_code(&mut self) -> Result<()> {
        self.object()?;
        for _ in 0..self.length()? {
            match self.integer()? {
                kind if kind == i32::from(BYTE_CODE) => self.nested(Self::byte_code)?,
                kind => self.compiled_call(kind)?,
            }
        }
        Ok(())
    }

    /// Passes over a constant of compiled code, where calls have a form of their own.
    fn compiled_call(&mut self, mut kind: i32) -> Result<()> {
        loop {
            // A part that is used twice is numbered where it first stands, and referred to after that.
            if kind == 244 {
                kind = self.integer().and_then(|_| self.integer())?;
            }
            match u8::try_from(kind) {
                Ok(243) => return self.integer().map(drop),
                Ok(PAIR | CALL) => self.objects(1)?,
                // The same with attributes.
                Ok(239 | 240) => self.objects(2)?,
                _ => return self.object().map(drop),
            };
            let head = self.integer()?;
            self.nested(|stream| stream.compiled_call(head))?;
            kind = self.integer()?;
        }
    }
}

/// In bytes. Only names and units are wanted.
const LONGEST_TEXT: usize = 200;

fn first_text(object: &Object) -> String {
    object.texts().first().cloned().unwrap_or_default()
}
