//! A hash of all that serde sees of a value, so that a new field is covered without a word here.
//!
//! A field is left out while it is blank: zero, false, `None`, empty, an enum's first variant, or a
//! struct of such fields. Adding one therefore keeps the hashes of scenarios that do not use it.

use std::fmt::Error;

use lanebench_core::seed;
use serde::Serialize;
use serde::ser::{self, Serializer};

use super::rounded;

/// Fields that were added to a type later, and whose default is not blank: the struct, the
/// field, and the default that is left out in place of zero.
const LATER_DEFAULTS: &[(&str, &str, f64)] = &[("Sensor", "dropout_s", 0.3)];
/// They name or describe a scenario, and have no effect on an episode.
const LABELS: [(&str, &str); 3] =
    [("Scenario", "id"), ("Scenario", "family"), ("Scenario", "parameters")];

/// The hash of a blank value.
const BLANK: u64 = 0;
type Hashed = Result<u64, Error>;

pub(super) fn hash(value: &(impl Serialize + ?Sized)) -> u64 {
    value.serialize(Hasher).expect("a scenario's types serialise without fail")
}

fn chained(first: u64, second: u64) -> u64 {
    seed::fingerprint([first, second].map(u64::to_le_bytes).as_flattened())
}

struct Hasher;

/// A list, a struct or a variant, part way through.
struct Compound {
    name: &'static str,
    hash: u64,
}

impl Compound {
    fn new(name: &'static str) -> Result<Self, Error> {
        Ok(Self { name, hash: BLANK })
    }

    fn variant(name: &'static str) -> Result<Self, Error> {
        Ok(Self { name, hash: hash(name) })
    }

    fn item(&mut self, value: &(impl Serialize + ?Sized)) -> Result<(), Error> {
        self.hash = chained(self.hash, hash(value));
        Ok(())
    }

    /// Fields are summed, so that their order in the source does not count.
    fn field(&mut self, key: &str, value: &(impl Serialize + ?Sized)) -> Result<(), Error> {
        let later = LATER_DEFAULTS.iter().find(|later| (later.0, later.1) == (self.name, key));
        let value = hash(value);
        if value != later.map_or(BLANK, |later| hash(&later.2))
            && !LABELS.contains(&(self.name, key))
        {
            self.hash = self.hash.wrapping_add(seed::derive(value, key));
        }
        Ok(())
    }
}

macro_rules! integers {
    ($($method:ident: $type:ty),*) => {
        $(fn $method(self, value: $type) -> Hashed {
            Ok(value as u64)
        })*
    };
}

type Name = &'static str;

impl Serializer for Hasher {
    type Ok = u64;
    type Error = Error;
    type SerializeSeq = Compound;
    type SerializeTuple = Compound;
    type SerializeTupleStruct = Compound;
    type SerializeTupleVariant = Compound;
    type SerializeMap = Compound;
    type SerializeStruct = Compound;
    type SerializeStructVariant = Compound;

    integers!(serialize_bool: bool, serialize_char: char);
    integers!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64);
    integers!(serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64);

    fn serialize_f32(self, value: f32) -> Hashed {
        self.serialize_f64(value.into())
    }

    fn serialize_f64(self, value: f64) -> Hashed {
        Ok(rounded(value) as u64)
    }

    fn serialize_str(self, text: &str) -> Hashed {
        self.serialize_bytes(text.as_bytes())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Hashed {
        Ok(if bytes.is_empty() { BLANK } else { seed::fingerprint(bytes) })
    }

    fn serialize_none(self) -> Hashed {
        Ok(BLANK)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Hashed {
        Ok(chained(1, hash(value)))
    }

    fn serialize_unit(self) -> Hashed {
        Ok(BLANK)
    }

    fn serialize_unit_struct(self, _: Name) -> Hashed {
        Ok(BLANK)
    }

    fn serialize_unit_variant(self, _: Name, index: u32, variant: Name) -> Hashed {
        Ok(if index == 0 { BLANK } else { hash(variant) })
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Hashed {
        Ok(hash(value))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        value: &T,
    ) -> Hashed {
        Ok(seed::derive(hash(value), variant))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Compound, Error> {
        Compound::new("")
    }

    fn serialize_tuple(self, _: usize) -> Result<Compound, Error> {
        Compound::new("")
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Compound, Error> {
        Compound::new("")
    }

    fn serialize_tuple_struct(self, name: Name, _: usize) -> Result<Compound, Error> {
        Compound::new(name)
    }

    fn serialize_struct(self, name: Name, _: usize) -> Result<Compound, Error> {
        Compound::new(name)
    }

    fn serialize_tuple_variant(
        self,
        _: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Result<Compound, Error> {
        Compound::variant(variant)
    }

    fn serialize_struct_variant(
        self,
        _: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Result<Compound, Error> {
        Compound::variant(variant)
    }
}

macro_rules! compounds {
    ($($trait:ident { $($method:ident($($key:ident)?) => $add:ident),* })*) => {
        $(impl ser::$trait for Compound {
            type Ok = u64;
            type Error = Error;

            $(fn $method<T>(&mut self, $($key: Name,)? value: &T) -> Result<(), Error>
            where
                T: Serialize + ?Sized,
            {
                self.$add($($key,)? value)
            })*

            fn end(self) -> Hashed {
                Ok(self.hash)
            }
        })*
    };
}

compounds! {
    SerializeSeq { serialize_element() => item }
    SerializeTuple { serialize_element() => item }
    SerializeTupleStruct { serialize_field() => item }
    SerializeTupleVariant { serialize_field() => item }
    SerializeMap { serialize_key() => item, serialize_value() => item }
    SerializeStruct { serialize_field(key) => field }
    SerializeStructVariant { serialize_field(key) => field }
}
