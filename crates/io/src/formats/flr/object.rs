//! An R object, as far as data go.

use std::rc::Rc;

#[derive(Clone, Default)]
pub enum Value {
    /// `NULL`, an S4 object, whose slots are its attributes, or code.
    #[default]
    None,
    /// Logical, integer or real, with NaN for `NA`.
    Numbers(Vec<f64>),
    /// With an empty text for `NA`.
    Texts(Vec<String>),
    List(Vec<Rc<Object>>),
    /// A pairlist. A name may be empty.
    Pairs(Vec<Named>),
}

pub type Named = (String, Rc<Object>);

#[derive(Default)]
pub struct Object {
    pub value: Value,
    pub attributes: Vec<Named>,
}

impl From<Value> for Object {
    fn from(value: Value) -> Self {
        Self { value, attributes: Vec::new() }
    }
}

impl Object {
    /// An attribute, or a slot.
    pub fn get(&self, name: &str) -> Option<&Self> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, object)| &**object)
    }

    pub fn numbers(&self) -> &[f64] {
        if let Value::Numbers(numbers) = &self.value { numbers } else { &[] }
    }

    pub fn texts(&self) -> &[String] {
        if let Value::Texts(texts) = &self.value { texts } else { &[] }
    }

    pub fn items(&self) -> &[Rc<Self>] {
        if let Value::List(items) = &self.value { items } else { &[] }
    }

    pub fn pairs(&self) -> &[Named] {
        if let Value::Pairs(pairs) = &self.value { pairs } else { &[] }
    }

    /// The first text of an attribute, or nothing.
    pub fn text(&self, attribute: &str) -> &str {
        self.get(attribute).and_then(|object| object.texts().first()).map_or("", String::as_str)
    }

    pub fn names(&self) -> &[String] {
        self.get("names").map_or(&[], Self::texts)
    }

    /// The number with this name, unless it is `NA`.
    pub fn named_number(&self, name: &str) -> Option<f64> {
        let position = self.names().iter().position(|own| own == name)?;
        self.numbers().get(position).copied().filter(|value| value.is_finite())
    }
}
