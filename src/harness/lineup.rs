//! The harness with its methods and its settings.

use std::rc::Rc;

use super::entrant::{Entrant, Maker, Profile, Role, STAND_IN};
use super::{Findings, Method, Settings, runs};
use crate::ground::{Ground, RoutedTree};
use crate::surface::SurfaceTree;
use crate::{Error, Result, Tree};

/// This error ends a run. Whoever stopped it knows the reason.
pub(crate) const STOPPED: Error =
    Error::Setting { setting: "the method under test", requirement: "able to go on" };

/// Holds some methods against exact recomputation, all on the same moves. A method sits out on a ground that it was
/// not given for.
pub struct Harness<'a> {
    methods: Vec<Method<'a>>,
    settings: Settings,
    is_stopped: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Harness<'a> {
    /// Refuses bad settings or claims, no method, and two of one name.
    pub fn new(methods: impl IntoIterator<Item = Method<'a>>, settings: &Settings) -> Result<Self> {
        let methods = Vec::from_iter(methods);
        settings.check()?;
        Error::require(!methods.is_empty(), "the number of methods", "at least 1")?;
        for (index, method) in methods.iter().enumerate() {
            method.check()?;
            let is_new = methods[..index].iter().all(|it| it.profile.name != method.profile.name);
            Error::require(is_new, "each method's name", "its own")?;
        }
        Ok(Self { methods, settings: settings.clone(), is_stopped: &|| false })
    }

    /// Asks before each call of a method whether to go on.
    pub(crate) fn stopping_when(self, is_stopped: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { is_stopped, ..self }
    }

    /// Runs every experiment on the built-in [`suite`](super::suite), and tests the paper's claims and the harness.
    pub fn validate(&self) -> Result<Findings> {
        let (mut among, mut on) =
            (self.entrants(|it| &it.among_obstacles), self.entrants(|it| &it.on_surfaces));
        if self.methods.iter().all(|method| !method.is_first_order) {
            let Method { among_obstacles, on_surfaces, .. } = Method::first_order();
            let profile = Profile::new(STAND_IN, Role::StandIn, 1);
            among.extend(among_obstacles.map(|maker| Entrant::new(profile.clone(), maker)));
            on.extend(on_surfaces.map(|maker| Entrant::new(profile, maker)));
        }
        let (in_plane, in_space) =
            (self.entrants(|it| &it.in_plane), self.entrants(|it| &it.in_space));
        self.concluded(runs::whole_suite(&in_plane, &in_space, &among, &on, &self.settings))
    }

    /// Runs the experiments on one network in the plane or in space.
    pub fn examine<const D: usize>(&self, name: &str, tree: &Tree<D>) -> Result<Findings> {
        match D {
            2 => self.examine_in_plane(name, &tree.in_dimension()?),
            _ => self.examine_in_space(name, &tree.in_dimension()?),
        }
    }

    /// Runs the experiments on one network among obstacles.
    pub fn examine_among(
        &self,
        name: &str,
        tree: &RoutedTree,
        ground: &Ground,
    ) -> Result<Findings> {
        let methods = self.entrants(|it| &it.among_obstacles);
        self.concluded(runs::obstacles(name, tree, ground, &methods, &self.settings))
    }

    /// Runs the experiments on one network on a surface.
    pub fn examine_on(&self, name: &str, tree: &SurfaceTree) -> Result<Findings> {
        self.concluded(runs::surface(
            name,
            tree,
            &self.entrants(|it| &it.on_surfaces),
            &self.settings,
        ))
    }

    fn examine_in_plane(&self, name: &str, tree: &Tree<2>) -> Result<Findings> {
        self.concluded(runs::euclidean(
            name,
            tree,
            &self.entrants(|it| &it.in_plane),
            &self.settings,
        ))
    }

    fn examine_in_space(&self, name: &str, tree: &Tree<3>) -> Result<Findings> {
        self.concluded(runs::euclidean(
            name,
            tree,
            &self.entrants(|it| &it.in_space),
            &self.settings,
        ))
    }

    fn entrants<P: 'a>(
        &self,
        on: for<'m> fn(&'m Method<'a>) -> &'m Option<Maker<'a, P>>,
    ) -> Vec<Entrant<'a, P>> {
        self.entrants_made_by(|method| on(method).clone())
    }

    /// Runs the experiments of a ground on which only the paper's own method works. `first_order` is that method there.
    #[cfg(feature = "report")]
    pub(crate) fn examine_first_order<P: 'a>(
        &self,
        first_order: Maker<'a, P>,
        run: impl FnOnce(&[Entrant<'a, P>], &Settings) -> Result<Findings>,
    ) -> Result<Findings> {
        let methods =
            self.entrants_made_by(|it| it.is_first_order.then(|| Rc::clone(&first_order)));
        self.concluded(run(&methods, &self.settings))
    }

    fn entrants_made_by<P: 'a>(
        &self,
        maker_of: impl Fn(&Method<'a>) -> Option<Maker<'a, P>>,
    ) -> Vec<Entrant<'a, P>> {
        let is_stopped = self.is_stopped;
        let entrant = |method: &Method<'a>| {
            let maker = maker_of(method)?;
            let stoppable: Maker<'a, P> = Rc::new(move |steps| {
                let solver = maker(steps);
                Box::new(move |problem| if is_stopped() { Err(STOPPED) } else { solver(problem) })
            });
            Some(Entrant::new(method.profile.clone(), stoppable))
        };
        self.methods.iter().filter_map(entrant).collect()
    }

    fn concluded(&self, findings: Result<Findings>) -> Result<Findings> {
        let mut findings = findings?;
        findings
            .conclude(self.methods.iter().map(|method| method.profile.clone()), self.settings.seed);
        Ok(findings)
    }
}
