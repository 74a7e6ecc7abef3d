//! A problem with its known answer.

use std::path::Path;

use serde_json::{Map, Value};
use verispline_kernel::Rational;

use crate::budget::Budget;
use crate::document::{Document, Node};
use crate::outcome::SUMMARY_KEYS;
use crate::{Files, InputError, Query};

pub(crate) const FIELDS: &[&str] =
    &["expect", "at", "through", "source", "tags", "may_be_undecided", "name", "comment"];

/// One file of a corpus.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The problem.
    pub query: Query,
    /// Entries that the summary must have.
    pub expect: Map<String, Value>,
    /// Points that must each lie at one of the answer's boxes.
    pub at: Option<Vec<Vec<Rational>>>,
    /// Exact points of the set, which must each lie in a box of a rigorous answer.
    pub through: Vec<Vec<Rational>>,
    /// Why `expect` is true.
    pub source: String,
    /// Words to select it by.
    pub tags: Vec<String>,
    /// Whether `auto` may leave it undecided.
    pub may_be_undecided: bool,
}

impl Case {
    /// Reads a case, or gives `None` for a file of shapes, a baseline or a report, which may lie among cases.
    pub fn read(files: &dyn Files, path: &Path) -> Result<Option<Case>, InputError> {
        let document = Document::parse(path.display(), files.read_text(path)?)?;
        let object = document.root().object()?;
        let has = |name| object.optional(name).is_some();
        if !has("op") && !has("expect") && (has("shapes") || has("kind")) {
            return Ok(None);
        }
        let query = Query::from_document(document.clone(), files, path)?;
        let budget = Budget::default();
        let point = |node: Node| match query.variables() {
            [] => node.coordinates(&budget),
            variables => node.numbers(variables.len(), "coordinates", &budget),
        };
        Ok(Some(Case {
            expect: object.optional("expect").map(read_expect).transpose()?.unwrap_or_default(),
            at: object.optional("at").map(|node| node.list()?.into_iter().map(point).collect()).transpose()?,
            through: object.optional_list("through")?.into_iter().map(point).collect::<Result<_, _>>()?,
            source: object.optional("source").map(Node::prose).transpose()?.unwrap_or_default(),
            tags: object.optional_list("tags")?.into_iter().map(Node::prose).collect::<Result<_, _>>()?,
            may_be_undecided: object.optional("may_be_undecided").map(Node::flag).transpose()?.unwrap_or(false),
            query,
        }))
    }
}

/// Gives the entries the form that they have in results, so that `2`, `2.0` and `"2"` all compare equal.
fn read_expect(node: Node) -> Result<Map<String, Value>, InputError> {
    let object = node.object()?;
    object.allow(&[SUMMARY_KEYS])?;
    let count = |node: Node| node.count(u32::MAX as usize).map(Value::from);
    let entry = |key: &str, node: Node| match key {
        "junctions" | "neighbors" => node.list()?.into_iter().map(count).collect(),
        "value" => match &node.numbers(2, "bounds", &Budget::default())?[..] {
            [lo, hi] if lo <= hi => node.list()?.into_iter().map(|end| Ok(Value::from(end.literal()?))).collect(),
            _ => Err(node.error("the lower bound is above the upper one")),
        },
        "side" => node.choice("side", &[("inside", ()), ("outside", ()), ("on", ())]).map(|(side, ())| side.into()),
        "smooth" | "undercut" => node.flag().map(Value::from),
        "winding" => match node.number(&Budget::default())? {
            turns
                if turns.is_integer()
                    && let Some(turns) = turns.numer().to_i64() =>
            {
                Ok(turns.into())
            }
            _ => Err(node.error("expected a whole number")),
        },
        "dimension" if node.number(&Budget::default())? == -1 => Ok(Value::from(-1)),
        "singular" if node.prose().is_ok_and(|word| word == "infinite") => Ok(Value::from("infinite")),
        "free" | "regular" => node.flag().map(Value::from),
        _ => count(node),
    };
    let given = SUMMARY_KEYS.iter().filter_map(|key| Some((*key, object.optional(key)?)));
    given.map(|(key, node)| Ok((key.to_owned(), entry(key, node)?))).collect()
}
