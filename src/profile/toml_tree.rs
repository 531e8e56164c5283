//! Hands a parsed TOML tree to serde. The `toml` crate's own way costs 100 kB more of WebAssembly,
//! and reads scales through a float.

use serde::de::value::StrDeserializer;
use serde::de::{
    self, DeserializeSeed, Deserializer, Error as _, IntoDeserializer, MapAccess, SeqAccess, Visitor,
};
use std::fmt::Display;
use toml::Spanned;
use toml::de::{DeString, DeValue};

type Node<'a> = Spanned<DeValue<'a>>;

#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct Mistake {
    pub offset: Option<usize>,
    pub cause: String,
}

impl de::Error for Mistake {
    fn custom<T: Display>(cause: T) -> Self {
        Self { offset: None, cause: cause.to_string() }
    }
}

/// The innermost place wins.
fn placed<T>(result: Result<T, Mistake>, offset: usize) -> Result<T, Mistake> {
    result.map_err(|mistake| Mistake { offset: mistake.offset.or(Some(offset)), ..mistake })
}

#[derive(Clone, Copy)]
pub struct Tree<'a>(pub &'a Node<'a>);

impl<'a> Tree<'a> {
    /// Where a key, or an item of the list under it, starts.
    pub fn offset(self, path: &[&str], item: usize) -> usize {
        let node = path.iter().fold(self.0, |node, key| node.get_ref().get(*key).unwrap_or(node));
        node.get_ref().get(item).unwrap_or(node).span().start
    }

    #[inline(never)]
    fn mismatch(self, expected: &dyn de::Expected) -> Mistake {
        Mistake::invalid_type(de::Unexpected::Other(self.0.get_ref().type_str()), expected)
    }

    fn entries(self) -> Option<Entries<'a>> {
        Some(Entries { rest: Box::new(self.0.get_ref().as_table()?.iter()), value: None })
    }
}

macro_rules! forward {
    ($to:ident: $($method:ident($($unused:ty),*))*) => {
        $(fn $method<V: Visitor<'de>>(self, $(_: $unused,)* visitor: V) -> Result<V::Value, Mistake> { self.$to(visitor) })*
    };
}

impl<'de> Deserializer<'de> for Tree<'_> {
    type Error = Mistake;

    /// Scalars only. A float is passed as it is written.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        match self.0.get_ref() {
            DeValue::String(text) => visitor.visit_str(text),
            DeValue::Boolean(flag) => visitor.visit_bool(*flag),
            DeValue::Float(number) => visitor.visit_str(number.as_str()),
            DeValue::Integer(number) => match i128::from_str_radix(number.as_str(), number.radix())
                .map(|n| (n.try_into(), n.try_into()))
            {
                Ok((Ok(unsigned), _)) => visitor.visit_u64(unsigned),
                Ok((_, Ok(signed))) => visitor.visit_i64(signed),
                _ => Err(self.mismatch(&visitor)),
            },
            _ => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        visitor.visit_some(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        let mut items = Items(self.0.get_ref().as_array().ok_or_else(|| self.mismatch(&visitor))?.iter());
        let value = visitor.visit_seq(&mut items)?;
        items.0.next().map_or(Ok(value), |_| Err(Mistake::custom("too many items")))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        let entries = self.entries().ok_or_else(|| self.mismatch(&visitor))?;
        visitor.visit_map(entries)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Mistake> {
        let name = self.0.get_ref().as_str().ok_or_else(|| self.mismatch(&visitor))?;
        visitor.visit_enum(StrDeserializer::new(name))
    }

    forward!(deserialize_seq: deserialize_tuple(usize));
    forward!(deserialize_map: deserialize_struct(&str, &[&str]));
    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct tuple_struct identifier ignored_any
    }
}

struct Items<'a>(std::slice::Iter<'a, Node<'a>>);

impl<'de> SeqAccess<'de> for Items<'_> {
    type Error = Mistake;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>, Mistake> {
        self.0.next().map(|node| placed(seed.deserialize(Tree(node)), node.span().start)).transpose()
    }
}

struct Entries<'a> {
    rest: Box<dyn Iterator<Item = (&'a Spanned<DeString<'a>>, &'a Node<'a>)> + 'a>,
    value: Option<&'a Node<'a>>,
}

impl<'de> MapAccess<'de> for Entries<'_> {
    type Error = Mistake;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, Mistake> {
        let Some((key, value)) = self.rest.next() else { return Ok(None) };
        self.value = Some(value);
        placed(seed.deserialize(key.get_ref().as_ref().into_deserializer()), key.span().start).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Mistake> {
        let node = self.value.take().ok_or_else(|| Mistake::custom("a key is missing"))?;
        placed(seed.deserialize(Tree(node)), node.span().start)
    }
}
