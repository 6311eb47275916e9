//! Hash tables that iterate in the order of insertion, so that no output depends on a hash.
//!
//! They are thin layers on std's table. `indexmap` would add about a tenth to a user's clean build.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::ops::{self, Deref};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// Numbers values in the order in which they are first seen, and reads as the list of them.
#[derive(Clone)]
pub struct Interner<T> {
    values: Vec<T>,
    /// By the hash of a value, or the next free number after it. Keys of the values' own type would
    /// have users compile a table for each type, and would keep each value twice.
    numbers: FxHashMap<u64, usize>,
}

impl<T: Eq + Hash> Interner<T> {
    pub fn intern(&mut self, value: T) -> usize {
        self.search(&value).unwrap_or_else(|free| {
            self.numbers.insert(free, self.values.len());
            self.values.push(value);
            self.values.len() - 1
        })
    }

    /// Adds `value`, and says whether it is new.
    pub fn insert(&mut self, value: T) -> bool {
        self.len() == self.intern(value)
    }

    pub fn find<Q: Eq + Hash + ?Sized>(&self, value: &Q) -> Option<usize>
    where
        T: Borrow<Q>,
    {
        self.search(value).ok()
    }

    /// The number of `value`, or else the key that it would get.
    fn search<Q: Eq + Hash + ?Sized>(&self, value: &Q) -> Result<usize, u64>
    where
        T: Borrow<Q>,
    {
        let mut key = FxBuildHasher.hash_one(value);
        while let Some(&number) = self.numbers.get(&key) {
            if self.values[number].borrow() == value {
                return Ok(number);
            }
            key = key.wrapping_add(1);
        }
        Err(key)
    }

    pub fn into_vec(self) -> Vec<T> {
        self.values
    }
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { values: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T> Deref for Interner<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.values
    }
}

/// A map that remembers the order in which its keys were first seen.
#[derive(Clone)]
pub struct Map<K, V> {
    keys: Interner<K>,
    values: Vec<V>,
}

impl<K: Eq + Hash, V> Map<K, V> {
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.values[self.keys.find(key)?])
    }

    pub fn contains_key<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.keys.find(key).is_some()
    }

    /// Sets the value of `key`, and returns the one that it had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let number = self.keys.intern(key);
        if number < self.values.len() {
            return Some(std::mem::replace(&mut self.values[number], value));
        }
        self.values.push(value);
        None
    }

    /// The value of `key`, which becomes `value` if there was none.
    pub fn get_or_insert(&mut self, key: K, value: V) -> &mut V {
        self.get_or_insert_with(key, |_| value)
    }

    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &mut V {
        let number = self.keys.intern(key);
        if number == self.values.len() {
            self.values.push(make(&self.keys[number]));
        }
        &mut self.values[number]
    }

    pub fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.get_or_insert_with(key, |_| V::default())
    }

    pub fn keys(&self) -> &[K] {
        &self.keys
    }

    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.keys.iter().zip(&self.values)
    }

    /// The entries in the order of their keys.
    pub fn into_sorted(mut self) -> Vec<(K, V)>
    where
        K: Ord,
    {
        // A loop is far less to compile than `zip` and `collect`.
        let mut entries = Vec::new();
        while let (Some(key), Some(value)) = (self.keys.values.pop(), self.values.pop()) {
            entries.push((key, value));
        }
        super::sort_by(&mut entries, |one, other| one.0.cmp(&other.0));
        entries
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map { keys: Interner::default(), values: Vec::new() }
    }
}

impl<K: Eq + Hash, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Map::default();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

impl<K: Eq + Hash, V> ops::Index<&K> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    #[test]
    fn agrees_with_the_standard_map() {
        let (mut map, mut expected) = (super::Map::default(), BTreeMap::new());
        for value in 0..5000_usize {
            let key = value * value % 1009;
            assert_eq!(map.get(&key), expected.get(&key));
            assert_eq!(map.insert(key, value), expected.insert(key, value));
        }
        assert_eq!(map.into_sorted(), Vec::from_iter(expected));
    }

    #[test]
    fn tells_values_with_one_hash_apart() {
        #[derive(PartialEq, Eq)]
        struct Colliding(usize);
        impl std::hash::Hash for Colliding {
            fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
        }
        let mut interner = super::Interner::default();
        assert_eq!([7, 8, 7, 9, 8].map(|it| interner.intern(Colliding(it))), [0, 1, 0, 2, 1]);
        assert_eq!(interner.find(&Colliding(6)), None);
    }
}
