//! Particle systems. Each step gives birth to particles with random attributes, removes the dead
//! and moves the rest.
//!
//! Particles do not act on each other, so each is followed through its whole life and kept as its
//! path.
//!
//! The model is that of Reeves, "Particle Systems: A Technique for Modeling a Class of Fuzzy
//! Objects" (1983).

use glam::DVec3;

use super::palette::{Palette, neighbours};
use super::wobble;
use crate::kernel::brep::Color;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::{Error, Result};

/// The most places, summed over the lives of all particles.
pub const MAX_STATES: usize = 5_000_000;

/// What particles are born with on average. Times are in steps.
pub struct Emitter {
    pub steps: usize,
    /// Births a step; a fraction adds up over the steps.
    pub rate: f64,
    /// How many steps give birth.
    pub bursts: usize,
    pub position: DVec3,
    pub velocity: DVec3,
    pub life: f64,
    /// The share of its velocity that a particle loses each step.
    pub drag: f64,
    pub looks: Looks,
    pub variation: Variation,
    pub seed: u64,
}

/// Each runs through its evenly spaced values, of which there is at least one, from birth to death.
#[derive(Clone)]
pub struct Looks {
    /// Diameters.
    pub size: Vec<f64>,
    pub color: Palette,
    pub opacity: Vec<f64>,
}

/// How far each attribute may lie from its average at birth. Vectors are the radii of an ellipsoid.
#[derive(Default)]
pub struct Variation {
    pub rate: f64,
    pub position: DVec3,
    pub velocity: DVec3,
    pub life: f64,
    pub size: f64,
    /// For each of red, green and blue, as a share of its range.
    pub color: f64,
    pub opacity: f64,
}

/// A particle at one step.
#[derive(Debug, Clone, Copy)]
pub struct State {
    pub position: DVec3,
    pub velocity: DVec3,
    pub age: usize,
    pub life: usize,
    pub size: f64,
    pub color: Color,
    pub opacity: f64,
}

struct Particle {
    born: usize,
    life: usize,
    first_velocity: DVec3,
    /// Where it is at each age that it reaches.
    path: Vec<DVec3>,
    extra_size: f64,
    extra_color: DVec3,
    extra_opacity: f64,
}

/// All that happened in the steps from 1 to `steps`.
pub struct Swarm {
    pub steps: usize,
    looks: Looks,
    particles: Vec<Particle>,
}

impl Emitter {
    /// `force` gives the acceleration for a position, a velocity and an age.
    pub fn run(
        &self,
        context: &BuildContext,
        mut force: impl FnMut(DVec3, DVec3, usize) -> Result<DVec3>,
    ) -> Result<Swarm> {
        let (vary, bursts) = (&self.variation, self.bursts.min(self.steps));
        let states = (self.rate + vary.rate / 2.0)
            * bursts as f64
            * (self.life + vary.life / 2.0).min(self.steps as f64);
        if states > MAX_STATES as f64 {
            let message = format!(
                "the particles would have {states:.0} places in all, and the limit is {MAX_STATES}"
            );
            return Err(Error::limit(message).hint("lower `rate`, `life` or `steps`"));
        }
        let mut random = fastrand::Rng::with_seed(self.seed);
        let (mut particles, mut due) = (Vec::new(), 0.0);
        for step in 1..=bursts {
            context.check_cancelled()?;
            due += (self.rate + vary.rate * wobble(&mut random)).max(0.0);
            while particles.len() < (due + NEGLIGIBLE) as usize {
                let mut particle = self.give_birth(step, &mut random);
                let (mut position, mut velocity) = (particle.path[0], particle.first_velocity);
                for age in 0..(particle.life - 1).min(self.steps - step) {
                    velocity = (velocity + force(position, velocity, age)?) * (1.0 - self.drag);
                    position += velocity;
                    if position.length() > 1e9 {
                        return Err(Error::new("the particles fly off without bound")
                            .hint("weaken `force`, or add `drag`"));
                    }
                    particle.path.push(position);
                }
                particles.push(particle);
            }
        }
        Ok(Swarm {
            steps: self.steps,
            looks: self.looks.clone(),
            particles,
        })
    }

    fn give_birth(&self, step: usize, random: &mut fastrand::Rng) -> Particle {
        let vary = &self.variation;
        Particle {
            born: step,
            path: vec![self.position + in_ellipsoid(vary.position, random)],
            first_velocity: self.velocity + in_ellipsoid(vary.velocity, random),
            life: (self.life + vary.life * wobble(random)).round().max(1.0) as usize,
            extra_size: vary.size * wobble(random),
            extra_color: in_cube(random) * vary.color * 255.0,
            extra_opacity: vary.opacity * wobble(random),
        }
    }
}

fn in_cube(random: &mut fastrand::Rng) -> DVec3 {
    DVec3::new(wobble(random), wobble(random), wobble(random))
}

/// Evenly spread, also where a radius of zero makes it an ellipse or a line.
fn in_ellipsoid(radii: DVec3, random: &mut fastrand::Rng) -> DVec3 {
    loop {
        let point = DVec3::select(radii.cmpeq(DVec3::ZERO), DVec3::ZERO, in_cube(random));
        if point.length_squared() <= 1.0 {
            return point * radii;
        }
    }
}

impl Swarm {
    /// How many were born.
    pub fn births(&self) -> usize {
        self.particles.len()
    }

    /// The particles that are alive after a step, the oldest first.
    pub fn frame(&self, step: usize) -> Vec<State> {
        let births = self
            .particles
            .partition_point(|particle| particle.born <= step);
        let born = &self.particles[..births];
        let alive = born
            .iter()
            .filter(|particle| step - particle.born < particle.path.len());
        alive
            .map(|particle| self.state(particle, step - particle.born))
            .collect()
    }

    /// Each particle's path, and its colour halfway along.
    pub fn trails(&self) -> impl Iterator<Item = (&[DVec3], Color)> {
        self.particles.iter().map(|particle| {
            (
                &particle.path[..],
                self.state(particle, particle.path.len() / 2).color,
            )
        })
    }

    fn state(&self, particle: &Particle, age: usize) -> State {
        let share = age as f64 / (particle.life - 1).max(1) as f64;
        let ramp = |stops: &[f64]| {
            let (from, to, blend) = neighbours(stops, share);
            from + (to - from) * blend
        };
        let mut color = self.looks.color.at(share);
        (0..3).for_each(|channel| {
            color[channel] = (f64::from(color[channel]) + particle.extra_color[channel]) as u8
        });
        let path = &particle.path;
        State {
            position: path[age],
            velocity: age
                .checked_sub(1)
                .map_or(particle.first_velocity, |before| path[age] - path[before]),
            age,
            life: particle.life,
            size: (ramp(&self.looks.size) + particle.extra_size).max(0.0),
            color,
            opacity: (ramp(&self.looks.opacity) + particle.extra_opacity).clamp(0.0, 1.0),
        }
    }
}
