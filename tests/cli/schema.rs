//! The published schemas, held against the readers, the corpus and real results.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use verispline_formats::{Case, Disk};

use crate::sandbox::Sandbox;

/// Puts an object into a case.
type Embedding<'a> = &'a dyn Fn(Value) -> Value;

struct Validator(boon::Schemas, boon::SchemaIndex);

impl Validator {
    fn new(schema: Value) -> Validator {
        let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
        compiler.add_resource("urn:schema", schema).unwrap();
        let index = compiler.compile("urn:schema", &mut schemas).unwrap();
        Validator(schemas, index)
    }

    fn fault(&self, value: &Value) -> Option<String> {
        self.0.validate(value, self.1).err().map(|error| format!("{error:#}").chars().take(600).collect())
    }
}

fn schema(subject: &str) -> Value {
    Sandbox::new().run(&["schema", subject]).json(0)
}

fn corpus() -> Vec<(PathBuf, Value)> {
    let (mut folders, mut files) = (vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus")], BTreeMap::new());
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "json") {
                files.insert(path.clone(), serde_json::from_slice(&fs::read(path).unwrap()).unwrap());
            }
        }
    }
    files.into_iter().collect()
}

#[test]
fn the_corpus_is_valid_and_mistakes_are_not() {
    let validator = Validator::new(schema("problem"));
    let fault = |(path, file): &(PathBuf, Value)| Some(format!("{}: {}", path.display(), validator.fault(file)?));
    let faults: Vec<String> = corpus().iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "schema/problem.json refuses:\n{}", faults.join("\n"));
    let of = |shape| json!({"op": "regularity", "shape": shape});
    assert_eq!(validator.fault(&of(json!({"type": "point", "at": [0, "1/3", "0x1p-3"]}))), None);
    for mistake in [
        json!({"op": "solv"}),
        json!({"op": "regularity"}),
        json!({"op": "regularity", "shape": {"type": "point", "at": [0]}, "radius": 1}),
        of(json!({"type": "point", "at": ["0,5"]})),
        of(json!({"type": "point", "at": [0], "radius": 1})),
        of(json!({"type": "sphere", "center": [0, 0], "radius": 1})),
    ] {
        assert!(validator.fault(&mistake).is_some(), "{mistake}");
    }
}

/// What the reader would have taken in place of the word "?" in a case.
fn known(case: &Value) -> BTreeSet<String> {
    let sandbox = Sandbox::new();
    let error = Case::read(&Disk, &sandbox.write("p.json", case.to_string()).path("p.json")).unwrap_err();
    assert!(error.cause.contains("\"?\""), "{case}: {error}");
    error.known.into_iter().collect()
}

fn words(list: &Value) -> BTreeSet<String> {
    list.as_array().unwrap().iter().map(|word| word.as_str().unwrap().to_owned()).collect()
}

fn fields(schema: &Value) -> BTreeSet<String> {
    schema["properties"].as_object().into_iter().flat_map(|fields| fields.keys().cloned()).collect()
}

#[test]
fn the_schema_has_exactly_the_words_of_the_reader() {
    let (definitions, mut faults) = (&schema("problem")["$defs"], Vec::new());
    let mut compare = |place: &str, read: BTreeSet<String>, listed: BTreeSet<String>| {
        faults.extend(read.difference(&listed).map(|word| format!("{place}: add {word:?}")));
        faults.extend(listed.difference(&read).map(|word| format!("{place}: remove {word:?}")));
    };
    let point = json!({"type": "point", "at": [0]});
    let shape = |shape: Value| json!({"op": "regularity", "shape": shape});
    let cutter = |cutter: Value| json!({"op": "undercut", "shape": point, "radius": 1, "cutter": cutter});
    let tagged: [(_, _, Embedding); 3] =
        [("problem", "op", &|problem| problem), ("shape", "type", &shape), ("cutter", "type", &cutter)];
    for (name, tag, case) in tagged {
        let (definition, kinds) = (&definitions[name], known(&case(json!({tag: "?"}))));
        compare(
            &format!("$defs.{name}.properties.{tag}.enum"),
            kinds.clone(),
            words(&definition["properties"][tag]["enum"]),
        );
        for kind in kinds {
            let is_own = |rule: &&Value| rule["if"]["properties"][tag]["const"] == kind;
            let rule = definition["allOf"].as_array().unwrap().iter().find(is_own).unwrap_or(&Value::Null);
            let (read, listed) =
                (known(&case(json!({tag: kind, "?": 0}))), &fields(definition) | &fields(&rule["then"]));
            compare(&format!("$defs.{name}.allOf, where {tag} is {kind:?}"), read, listed);
        }
    }

    let rail = |rail: Value| shape(json!({"type": "blend", "from": rail, "to": {}}));
    let tangents = known(&rail(json!({"tangent": "?"})));
    let of_rails = tangents.iter().flat_map(|tangent| known(&rail(json!({"tangent": tangent, "?": 0})))).collect();
    compare("$defs.rail", of_rails, fields(&definitions["rail"]));
    compare(
        "$defs.rail.properties.tangent.enum",
        tangents,
        words(&definitions["rail"]["properties"]["tangent"]["enum"]),
    );

    let square = json!({"type": "spline", "degrees": [1, 1], "points": [[[0, 0], [0, 1]], [[1, 0], [1, 1]]]});
    let (probe, tears) = (json!({"?": 0}), json!([[[0, 0], [1, 1]]]));
    for (name, case) in [
        ("expect", json!({"op": "regularity", "shape": point, "expect": probe})),
        ("tool_path", json!({"op": "curvature-regions", "shape": point, "tool_path": probe})),
        ("move", shape(json!({"type": "torn", "surface": square, "tears": tears, "moves": [probe]}))),
        (
            "inequality",
            json!({"op": "solve", "variables": ["x"], "domain": [[0, 1]], "equations": [], "inequalities": [probe]}),
        ),
    ] {
        compare(&format!("$defs.{name}"), known(&case), fields(&definitions[name]));
    }
    compare(
        "$defs.summary of result.json",
        fields(&definitions["expect"]),
        fields(&schema("result")["$defs"]["summary"]),
    );
    assert!(faults.is_empty(), "in schema/problem.json:\n{}", faults.join("\n"));
}

/// The published schema allows for later fields. Today's results must have none that it lacks.
fn close(schema: &mut Value) {
    schema.as_object_mut().into_iter().flat_map(|fields| fields.values_mut()).for_each(close);
    if schema["type"] == "object" {
        schema["additionalProperties"] = false.into();
    }
}

#[test]
fn results_of_every_op_are_valid_and_have_no_unlisted_field() {
    let (mut result, sandbox) = (schema("result"), Sandbox::new());
    close(&mut result);
    let validator = Validator::new(result);
    // The shortest case for each op and choice of fields.
    let mut cases = corpus();
    cases.sort_by_cached_key(|(_, case)| case.to_string().len());
    let mut chosen = BTreeMap::new();
    for (path, case) in cases.iter().filter(|(_, case)| case["op"].is_string()) {
        let is_slow = case["tags"].as_array().is_some_and(|tags| tags.contains(&"slow".into()));
        let fields: BTreeSet<&String> = case.as_object().unwrap().keys().collect();
        let group = path.parent().unwrap();
        if !is_slow {
            chosen.entry((case["op"].as_str().unwrap().to_owned(), group, fields)).or_insert(path.to_str().unwrap());
        }
    }
    let ops: BTreeSet<String> = chosen.keys().map(|(op, ..)| op.clone()).collect();
    assert_eq!(ops, known(&json!({"op": "?"})), "every op needs a quick case in the corpus");
    let mut runs: Vec<Vec<&str>> = chosen.values().map(|path| vec!["run", path, "--work", "1e8"]).collect();
    for options in [["--backend", "f64"], ["--uncertainty", "1e-6"], ["--work", "1"]] {
        runs.push([&["solve", "x^2 + y^2 = 1", "--box", "-2:2"][..], &options].concat());
    }
    let fault = |run: &Vec<&str>| {
        let finished = sandbox.run(&[&run[..], &["--json"]].concat());
        let result = serde_json::from_str(&finished.out).unwrap_or_else(|_| panic!("{run:?}: {}", finished.err));
        Some(format!("{run:?}: {}", validator.fault(&result)?))
    };
    let faults: Vec<String> = runs.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "schema/result.json refuses:\n{}", faults.join("\n"));
}
