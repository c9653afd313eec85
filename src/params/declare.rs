//! Declares parameters as the fields of a struct, so that code never reads one by its key.

use std::collections::BTreeMap;

use super::param::{Kind, Param};
use super::value::Value;
use super::values::{Regions, Values, parse_regions};

/// A struct of parameters. [`params!`] implements it.
pub(crate) trait Params: Sized {
    fn schema() -> Vec<Param>;

    /// `values` was checked against a list that holds [`Self::schema`].
    fn read(values: &Values) -> Self;

    fn defaults() -> Self {
        let values = Values::check(&Self::schema(), &BTreeMap::new());
        Self::read(&values.expect("each declared default is a valid value"))
    }
}

/// For a method with no parameters of its own.
impl Params for () {
    fn schema() -> Vec<Param> {
        Vec::new()
    }

    fn read(_: &Values) {}
}

/// A type that a parameter can have.
pub(crate) trait ParamType: Sized {
    const KIND: Kind;

    fn from_value(value: &Value) -> Option<Self>;

    /// What it is when it has neither a value nor a default, if it may be left so.
    fn absent() -> Option<Self> {
        None
    }

    fn read(values: &Values, param: &Param) -> Self {
        let value = values.of(param).map_or_else(Self::absent, Self::from_value);
        value.expect("a parameter that is not an Option declares a default")
    }
}

impl<T: ParamType> ParamType for Option<T> {
    const KIND: Kind = T::KIND;

    fn from_value(value: &Value) -> Option<Self> {
        T::from_value(value).map(Some)
    }

    fn absent() -> Option<Self> {
        Some(None)
    }
}

impl ParamType for bool {
    const KIND: Kind = Kind::Flag;

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Flag(flag) = value { Some(*flag) } else { None }
    }
}

impl ParamType for f64 {
    const KIND: Kind = Kind::Number { min: f64::MIN, max: f64::MAX };

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Number(number) = value { Some(*number) } else { None }
    }
}

impl ParamType for u32 {
    const KIND: Kind = Kind::Integer { min: 0, max: Self::MAX };

    fn from_value(value: &Value) -> Option<Self> {
        f64::from_value(value).map(|number| number as Self)
    }
}

impl ParamType for Vec<f64> {
    const KIND: Kind = Kind::Numbers { min: f64::MIN, max: f64::MAX };

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Numbers(numbers) = value { Some(numbers.clone()) } else { None }
    }
}

impl ParamType for String {
    const KIND: Kind = Kind::Text;

    fn from_value(value: &Value) -> Option<Self> {
        Some(value.to_string())
    }
}

impl ParamType for Regions {
    const KIND: Kind = Kind::Regions;

    fn from_value(value: &Value) -> Option<Self> {
        parse_regions(&value.to_string())
    }

    fn absent() -> Option<Self> {
        Some(Self::new())
    }
}

/// Declares a struct of parameters. A field's name is its key, and its comment is its help.
/// A field written `..name: Type` takes in another such struct.
///
/// Each field also gets a function of its name that returns its [`Param`], so that a method can
/// give a shared parameter another default.
macro_rules! params {
    (
        $(#[$meta:meta])*
        $visibility:vis struct $name:ident {
            $(..$group:ident: $group_type:ty,)*
            $(
                $(#[doc = $help:literal])+
                #[param($($attribute:ident = $value:expr),+)]
                $key:ident: $type:ty,
            )*
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone)]
        $visibility struct $name {
            $(pub $group: $group_type,)*
            $(pub $key: $type,)*
        }

        impl $name {
            $(pub const fn $key() -> $crate::params::Param {
                const {
                    let kind = <$type as $crate::params::ParamType>::KIND;
                    $crate::params::Param::new(stringify!($key), kind, concat!($($help),+))
                        $(.$attribute($value))+
                }
            })*
        }

        impl $crate::params::Params for $name {
            fn schema() -> Vec<$crate::params::Param> {
                const OWN: &[$crate::params::Param] = &[$($name::$key()),*];
                [$(&<$group_type as $crate::params::Params>::schema()[..],)* OWN].concat()
            }

            fn read(values: &$crate::params::Values) -> Self {
                Self {
                    $($group: $crate::params::Params::read(values),)*
                    $($key: $crate::params::ParamType::read(values, &const { Self::$key() }),)*
                }
            }
        }
    };
}
pub(crate) use params;

/// Declares an enum that a parameter chooses from, with the name that users write for each variant.
macro_rules! choices {
    (
        $(#[$meta:meta])*
        $visibility:vis enum $name:ident {
            $($(#[$variant_meta:meta])* $variant:ident = $text:literal,)+
        }
    ) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        $(#[$meta])*
        $visibility enum $name {
            $($(#[$variant_meta])* $variant,)+
        }

        impl $crate::params::ParamType for $name {
            const KIND: $crate::params::Kind = $crate::params::Kind::Choice { options: &[$($text),+] };

            fn from_value(value: &$crate::params::Value) -> Option<Self> {
                let text = value.to_string();
                [$(($text, Self::$variant)),+].into_iter().find(|choice| choice.0 == text).map(|choice| choice.1)
            }
        }
    };
}
pub(crate) use choices;

#[cfg(test)]
mod tests {
    use super::*;

    choices! {
        enum Side {
            Left = "left",
            Right = "right",
        }
    }

    params! {
        struct Inner {
            /// Which side.
            #[param(label = "Side", default = "left")]
            side: Side,
        }
    }

    params! {
        struct Outer {
            ..inner: Inner,
            /// How long,
            /// at most.
            #[param(label = "Length", unit = "µm", range = 0.0..=9.0)]
            length_um: Option<f64>,
        }
    }

    #[test]
    fn one_declaration_gives_the_defaults_the_parser_and_the_help() {
        let defaults = Outer::defaults();
        assert_eq!((defaults.inner.side, defaults.length_um), (Side::Left, None));
        assert_eq!(Outer::schema()[1].help, "How long, at most.");

        let check = |length: &str| {
            let given = [("side".into(), "Right".into()), ("length_um".into(), length.into())];
            Values::check(&Outer::schema(), &given.into()).map(|values| Outer::read(&values))
        };
        let given = check("2.5 µm").unwrap();
        assert_eq!((given.inner.side, given.length_um), (Side::Right, Some(2.5)));
        assert_eq!(check("10").unwrap_err().param.as_deref(), Some("length_um"));
    }
}
