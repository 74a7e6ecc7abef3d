//! Pictures of a problem and its answer: a page, an SVG and an OBJ, all from one [`Scene`].
//!
//! All of it is estimated in doubles. A query gets the shapes of `Problem::shapes` and the curves, points and undecided
//! boxes of its answer without any code here; [`Picture::new`] is where it adds more.

mod answer;
mod cell;
mod contour;
mod domains;
mod html;
mod lattice;
mod markup;
mod measure;
mod obj;
mod offset;
mod scene;
mod shapes;
mod svg;
mod system;
mod vector;

use scene::{Scene, View};

use crate::{Outcome, Query};

/// A drawing of a problem and its answer.
///
/// ```
/// use verispline_formats::{Picture, Query};
///
/// let circle = r#"{"op": "solve", "variables": ["x", "y"], "domain": [[-2, 2], [-2, 2]], "equations": ["x^2 + y^2 = 1"]}"#;
/// let mut query = Query::from_json(circle)?;
/// query.samples = Picture::SAMPLES;
/// let outcome = query.run(verispline_backends::Backend::Auto, Default::default())?;
/// assert!(Picture::new("A circle", &query, &outcome).to_svg().contains("certified: 1 connected curve"));
/// # Ok::<(), verispline_formats::InputError>(())
/// ```
#[derive(Debug)]
pub struct Picture<'a> {
    title: String,
    outcome: &'a Outcome,
    scene: Scene,
}

impl<'a> Picture<'a> {
    /// A value of [`Query::samples`] with which curves look smooth.
    pub const SAMPLES: usize = 15;

    /// Draws the outcome of running `query`.
    pub fn new(title: &str, query: &Query, outcome: &'a Outcome) -> Self {
        let (answer, shapes) = (&outcome.answer, query.problem.shapes());
        let mut scene = match query.problem.system() {
            Some(system) => system::scene(system, answer),
            None => {
                let mut main = View::of_space(shapes::dimension(&shapes));
                answer::draw(&mut main, answer, &[0, 1, 2]);
                cell::draw(&mut main, answer);
                measure::draw(&mut main, answer);
                shapes::draw(&mut main, &shapes);
                offset::draw(&mut main, &query.problem, answer);
                Scene::new(main)
            }
        };
        domains::draw(&mut scene, &shapes, answer);
        scene.finish();
        Picture { title: title.to_owned(), outcome, scene }
    }

    /// One self-contained page, with the summary and views that can be turned and zoomed.
    pub fn to_html(&self) -> String {
        html::page(self)
    }

    /// The same views, fixed.
    pub fn to_svg(&self) -> String {
        svg::sheet(self)
    }

    /// The main view as Wavefront OBJ, in the problem's coordinates.
    pub fn to_obj(&self) -> String {
        obj::model(self)
    }

    /// The status, and what was found.
    fn headline(&self) -> String {
        format!("{}: {}", self.outcome.status(), self.outcome.headline())
    }

    fn summary(&self) -> Vec<(String, String)> {
        let word = |value: serde_json::Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        self.outcome.summary().into_iter().map(|(key, value)| (key, word(value))).collect()
    }
}
