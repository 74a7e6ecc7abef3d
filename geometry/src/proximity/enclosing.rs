//! The least sphere around shapes.
//!
//! The exact least ball of finitely many of their points bounds the radius from below, and the farthest point from its
//! centre bounds it from above. That point joins the others until the two bounds meet.

use std::cell::OnceCell;
use std::rc::Rc;

use verispline_backends::Ball;
use verispline_kernel::{Enclosure, Rational, Reason, Scalar, Side};

use super::bounds::{self, Bounds};
use super::descent;
use super::excess::Excess;
use super::farthest::Farthest;
use super::field::Profile;
use super::grid::rational;
use super::miniball::Miniball;
use super::site::Site;
use super::source::{Parts, Source};
use super::stage::Stage;
use super::target::Target;
use super::tile::{Label, Tile};
use crate::{Answer, ProblemError, Settings, Shape, Status};

/// No more contacts are looked for.
const CONTACTS: usize = 256;
/// The work for narrowing the centre, once the radius is known.
const CENTER_WORK: u64 = 2_000_000_000;

/// A part, which is only cut into tiles once its control points come near the sphere.
struct Member<'a> {
    source: &'a Source<'a>,
    hull: Bounds,
    tiles: OnceCell<Vec<Rc<Tile>>>,
}

/// A trial centre, on the grid.
struct Probe {
    center: Rc<Tile>,
    target: Target,
    /// For each member, a bound on its distance.
    reaches: Vec<f64>,
}

pub(crate) fn enclosing_sphere(shapes: &[Shape], settings: &Settings) -> Result<Answer, ProblemError> {
    let mut sources = Vec::new();
    for (index, shape) in shapes.iter().enumerate() {
        let name = || format!("shapes[{index}]");
        let parts = Parts::of(index, shape, &name)?;
        if parts.fields.iter().any(|field| !matches!(field.profile, Profile::Ring { .. })) {
            return Err(ProblemError::new(name(), "a plane, cylinder or cone is unbounded, so no sphere encloses it"));
        }
        sources.extend(parts.sources.into_iter().chain(parts.fields.into_iter().map(Source::Ring)));
    }
    if sources.is_empty() {
        return Err(ProblemError::new("shapes", "there must be at least one shape"));
    }
    let outlines: Vec<_> = sources.iter().map(Source::outline).collect();
    let stage = Stage::new(&sources.iter().collect::<Vec<_>>(), &outlines, &[], settings)?;
    let member = |(source, outline): (_, Vec<Vec<Rational>>)| {
        let coordinates = outline.iter().flat_map(|point| stage.frame.point(point));
        Member {
            source,
            hull: coordinates.map(|x| Ball::from_rational(&x, &()).bounds()).collect(),
            tiles: OnceCell::new(),
        }
    };
    let search = Search { members: sources.iter().zip(outlines).map(member).collect(), stage: &stage };
    let bracket = search.run();
    let mut answer = search.answer(&bracket);
    if answer.status == Status::Certified {
        answer.center = Some(search.narrowed(bracket, settings));
    }
    Ok(answer)
}

/// What a search has proved, in the frame's units.
struct Bracket {
    /// The least ball around `sites`.
    ball: Miniball,
    sites: Vec<Site>,
    probe: Probe,
    /// The shapes lie in some ball of this radius, but for the blur.
    upper: Rational,
}

struct Search<'a> {
    members: Vec<Member<'a>>,
    stage: &'a Stage<'a>,
}

impl Search<'_> {
    fn tiles(&self, member: usize) -> &[Rc<Tile>] {
        let member = &self.members[member];
        member.tiles.get_or_init(|| member.source.tiles(&self.stage.frame, self.stage.effort.grid))
    }

    /// Points and centres are rounded to the grid, which moves each by less than this.
    fn blur(&self) -> Rational {
        self.stage.effort.grid.step() * (self.stage.frame.dimension() as u64) + &self.stage.blur
    }

    fn rounded(&self, point: &[Rational]) -> Vec<Rational> {
        point.iter().map(|x| self.stage.effort.grid.round(x)).collect()
    }

    fn run(&self) -> Bracket {
        let Stage { effort, tolerance, frame, .. } = self.stage;
        let (grid, dimension, blur) = (effort.grid, frame.dimension(), self.blur());
        let mut sites = vec![Site::corner(&self.tiles(0)[0], grid)];
        let mut ball = Miniball::new(self.rounded(&sites[0].point()));
        let (mut upper, mut slack) = (Rational::from(4 * dimension), Rational::from((1, 64)));
        let probe = loop {
            let (probe, radius) = (self.probe(&ball.center), grid.root(&ball.radius_squared).lo().clone());
            let is_finest = slack <= Rational::from(tolerance >> 2u32);
            let (most, found, mut stopped) =
                self.farthest(&probe, &radius, slack.clone().max(tolerance.clone() >> 2u32));
            upper = upper.min(most.hi().clone());
            let gain = Rational::from(most.lo() - &radius);
            if Rational::from(&upper - &radius) <= *tolerance && (is_finest || gain <= blur) {
                break probe;
            }
            let found = found.filter(|_| gain > blur.clone() * 4u32);
            let is_blurred = most.width() > gain && most.width() > (&slack).max(tolerance).clone() * 2u32;
            let is_stuck = is_blurred || (found.is_none() && is_finest);
            slack = slack.min(gain.max(most.width() >> 4u32) >> 4u32) >> u32::from(found.is_none());
            if let Some(site) = found {
                stopped = stopped.or(ball.add(self.rounded(&site.point()), effort).err());
                sites.push(site);
            }
            if let Some(reason) = stopped.or(is_stuck.then_some(Reason::Precision)) {
                effort.give_up(
                    reason,
                    &bounds::around(&self.members.iter().flat_map(|m| m.hull.clone()).collect::<Vec<_>>(), dimension),
                );
                break self.probe(&ball.center);
            }
        };
        Bracket { ball, sites, probe, upper }
    }

    /// A box around the centre, in the problem's coordinates.
    ///
    /// Any ball of radius `R` around the support of the ball `(c, r)` has `R² ≥ r² + |its centre − c|²`.
    fn center(&self, ball: &Miniball, upper: &Rational) -> Vec<Enclosure> {
        let play = self.stage.effort.grid.root(&((self.blur() * 2u32 + upper).square() - &ball.radius_squared));
        let sides = ball.center.iter().map(|x| Enclosure::new(x - play.hi(), x + play.hi()));
        self.stage.frame.restored(&sides.collect::<Vec<_>>())
    }

    /// The centre is known to about the root of the radius's error, so the rounds go on to the tolerance squared.
    /// Its box holds wherever they stop.
    fn narrowed(&self, Bracket { mut ball, mut upper, .. }: Bracket, settings: &Settings) -> Vec<Enclosure> {
        let mut limited = settings.clone();
        limited.limits.work = Some(settings.limits.work.map_or(CENTER_WORK, |work| work.min(CENTER_WORK)));
        let (effort, goal) = (self.stage.effort_for(&limited), self.stage.tolerance.clone().square() / 8u32);
        let mut excess = Excess::new(&effort);
        while upper.clone().square() - &ball.radius_squared > goal
            && effort.charge(50 * self.members.len() as u64).is_ok()
        {
            let (probe, radius) = (self.probe(&ball.center), effort.grid.root(&ball.radius_squared).to_doubles()[0]);
            let near = (0..self.members.len()).filter(|&member| probe.reaches[member] > radius);
            let tiles = near.flat_map(|member| self.tiles(member));
            let Ok((most, site)) = excess.greatest(tiles, (&probe.center, &ball.radius_squared), &goal) else { break };
            upper = upper.min(effort.grid.root(&(most + &ball.radius_squared)).hi().clone());
            if site.is_none_or(|site| ball.add(self.rounded(&site.point()), &effort).is_err()) {
                break;
            }
        }
        self.center(&ball, &upper)
    }

    fn answer(&self, Bracket { ball, sites, probe, upper }: &Bracket) -> Answer {
        let (Stage { effort, tolerance, .. }, grid) = (self.stage, self.stage.effort.grid);
        let lower = grid.root(&ball.radius_squared).lo().clone();
        let radius = Enclosure::new((&lower - self.blur()).max(0.into()), upper + self.blur());
        let mut answer = self.stage.answer(&radius, Side::Lower);
        let support = ball.support.iter().map(|(index, _)| sites[*index].clone());
        let from: Vec<f64> = ball.center.iter().map(Rational::to_f64).collect();
        for site in self.contacts(probe, &lower, support.collect()) {
            let mut place = self.stage.place(&site, &from);
            let spread = site.on.as_ref().filter(|(tile, _)| tile.parameters() > 0 && tile.exact.is_rational);
            let spread = spread.and_then(|(tile, _)| tile.carrier().distances(&ball.center, grid));
            if spread.is_some_and(|distances| distances.width() <= *tolerance) {
                place.kind = "along";
            }
            answer.places.push(place);
        }
        (answer.center, answer.cells) = (Some(self.center(ball, upper)), effort.cells.get());
        answer
    }

    fn probe(&self, center: &[Rational]) -> Probe {
        let center = Rc::new(Tile::point(Label::default(), &self.rounded(center)));
        let reaches = self.members.iter().map(|member| bounds::reach(&member.hull, &center.bounds)).collect();
        Probe { target: Target::new(vec![center.clone()], Vec::new()), center, reaches }
    }

    /// Holds the distance to the farthest point, or the floor; a point beyond the floor; and why the search stopped.
    fn farthest(&self, probe: &Probe, floor: &Rational, slack: Rational) -> (Enclosure, Option<Site>, Option<Reason>) {
        let mut search = Farthest::new(floor.clone(), slack, &self.stage.effort);
        search.stopped = self.stage.effort.charge(50 * self.members.len() as u64).err();
        // The member that reaches farthest goes first, and then rules out most others.
        let members = 0..self.members.len();
        let first = members.clone().max_by(|&a, &b| probe.reaches[a].total_cmp(&probe.reaches[b])).unwrap_or(0);
        self.tiles(first).iter().for_each(|tile| search.add(tile, &probe.target));
        let (lower, mut unopened) = (search.run().to_doubles()[0], 0.0f64);
        for member in members.filter(|&member| member != first && probe.reaches[member] > lower) {
            search.stopped = search.stopped.or(self.stage.effort.charge(20_000).err());
            if search.stopped.is_some() {
                unopened = unopened.max(probe.reaches[member]);
            } else {
                self.tiles(member).iter().for_each(|tile| search.add(tile, &probe.target));
            }
        }
        let most = search.run();
        let most = Enclosure::new(most.lo(), rational(unopened).max(most.hi().clone()));
        (most, search.sites.map(|[site, _]| site), search.stopped)
    }

    /// The support, and a point of each other tile that comes within the tolerance of the sphere. Points that are as
    /// close as the tolerance leaves the place of a smooth contact uncertain count as one.
    fn contacts(&self, probe: &Probe, radius: &Rational, support: Vec<Site>) -> Vec<Site> {
        let Stage { effort, tolerance, .. } = self.stage;
        let floor = Rational::from(radius - tolerance);
        let near = (0..self.members.len()).filter(|&member| floor <= probe.reaches[member]);
        let touching = near.flat_map(|member| self.tiles(member)).map_while(|tile| {
            let mut search = Farthest::new(floor.clone(), tolerance.clone() >> 1u32, effort);
            search.add(tile, &probe.target);
            search.run();
            search.stopped.is_none().then_some(search.sites)
        });
        let apart = 32.0 * (tolerance.to_f64().min(1e-8) * radius.to_f64()).sqrt() + 1e-15;
        let mut contacts: Vec<(Site, Vec<f64>)> = Vec::new();
        for site in support.into_iter().chain(touching.flatten().map(|[site, _]| site).take(CONTACTS)) {
            let point = site.estimate();
            if contacts.iter().all(|(other, at)| other.label != site.label || descent::distance(at, &point) > apart) {
                contacts.push((site, point));
            }
        }
        contacts.sort_by_key(|(site, _)| (site.label.shape, site.label.part));
        contacts.into_iter().map(|(site, _)| site).collect()
    }
}
