//! Particle systems as values: a film, one frame of it, its trails, or plain records.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::{polyline, read_colors, read_seed};
use crate::io::formats::{Animation, Content};
use crate::io::render::{self, Dot, Scene};
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::Color;
use crate::kernel::solid::{Mark, Solid, primitives};
use crate::lang::eval::{
    Arg, Builtin, Call, Context, Error, Measure, Object, Result, Value, listing,
};
use crate::models::fractals::particles::{Emitter, Looks, State, Swarm, Variation};

/// The most frames of one film.
const MAX_STEPS: usize = 2000;
const SECONDS_PER_STEP: f64 = 0.04;
const VARIED: [&str; 7] = [
    "rate", "position", "velocity", "life", "size", "color", "opacity",
];

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "particles(steps = 60, rate = 20, position = [0, 0], velocity = [0, 0, 1], life = 30, \
         size = 1, color = \"darkorange\", opacity = 1, vary = none, force = none, drag = 0, \
         bursts = none, soft = false, background = none, seed = 0)",
        "A particle system: an animated GIF, or as a PNG its last frame. Each step gives birth to \
         `rate` particles (only the first `bursts` steps do), removes those older than `life` \
         steps and moves the rest. `vary` is a record of how far `rate position velocity life \
         size color opacity` may stray at birth. A list for `size`, `color` or `opacity` runs \
         from birth to death. `force` is an acceleration, or a function of position, velocity and \
         age that gives one, and `drag` the share of speed lost each step. `soft` dots fade \
         toward their rims.",
        "particles(steps: 30, velocity: [0, 0, 2], vary: {velocity: 0.5}, force: [0, 0, -0.12])",
        particles,
    ),
    Builtin::new(
        "particles.frame(step = none)",
        "The particles after a step, by default the last. It is drawn as dots, and stands for a \
         solid of balls wherever one is wanted.",
        "particles(steps: 10, rate: 2, vary: {velocity: 0.5}).frame(8)",
        |call| {
            let (system, states) = read_frame(call)?;
            Ok(Cloud {
                states,
                style: system.style,
            }
            .into())
        },
    ),
    Builtin::new(
        "particles.states(step = none)",
        "A record for each particle that is alive after a step: `position velocity age life size \
         color opacity`.",
        "print(particles(steps: 3, rate: 1).states())",
        states,
    ),
    Builtin::new(
        "particles.trails()",
        "A list of coloured curves: the path of each particle that moved.",
        "particles(steps: 20, rate: 12, bursts: 1, vary: {velocity: 0.4}, force: [0, 0, \
         -0.05]).trails()",
        trails,
    ),
];

#[derive(Clone, Copy)]
struct Style {
    soft: bool,
    background: Option<Color>,
}

impl Style {
    fn scene(self, states: &[State]) -> Scene {
        let dot = |state: &State| Dot {
            center: state.position,
            radius: state.size / 2.0,
            color: render::Color(state.color).faded(state.opacity as f32),
            soft: self.soft,
        };
        let dots = states.iter().map(dot).collect();
        Scene {
            dots,
            background: self.background.map(render::Color),
            bare: true,
            ..Scene::default()
        }
    }
}

struct System {
    swarm: Swarm,
    style: Style,
    is_2d: bool,
}

impl System {
    fn point(&self, p: DVec3) -> Value {
        if self.is_2d {
            p.truncate().into()
        } else {
            p.into()
        }
    }
}

impl Object for System {
    fn kind(&self) -> &'static str {
        "particles"
    }

    fn summary(&self, _context: &Context) -> Result<String> {
        Ok(format!(
            "particles, {} born in {} steps",
            self.swarm.births(),
            self.swarm.steps
        ))
    }

    fn content(&self, _context: &Context) -> Option<Result<Content>> {
        let frames = (1..=self.swarm.steps)
            .map(|step| self.style.scene(&self.swarm.frame(step)))
            .collect();
        Some(Ok(Content::Animation(Animation {
            frames: Arc::new(frames),
            seconds_per_frame: SECONDS_PER_STEP,
        })))
    }
}

/// The particles at one step.
struct Cloud {
    states: Vec<State>,
    style: Style,
}

impl Cloud {
    fn balls(&self, context: &Context) -> Option<Solid> {
        let ball = |state: &State| {
            let ball = primitives::sphere(state.size / 2.0)
                .moved(&DAffine3::from_translation(state.position));
            ball.marked(Mark::Color(state.color))
        };
        let balls: Vec<Solid> = self
            .states
            .iter()
            .filter(|state| state.size > context.tolerance())
            .map(ball)
            .collect();
        (!balls.is_empty())
            .then(|| Solid::combined(SetOp::Union, balls).with_origin(context.origin()))
    }
}

impl Object for Cloud {
    fn kind(&self) -> &'static str {
        "frame"
    }

    fn summary(&self, _context: &Context) -> Result<String> {
        Ok(format!("frame, {} particles", self.states.len()))
    }

    fn content(&self, context: &Context) -> Option<Result<Content>> {
        let shape = self
            .balls(context)
            .map(|solid| Box::new(Content::Solid(solid)));
        Some(Ok(Content::Drawn {
            scene: Arc::new(self.style.scene(&self.states)),
            shape,
        }))
    }

    fn to_solid(&self, context: &Context) -> Option<Result<Solid>> {
        let refusal = || {
            Error::new("this frame has no particles")
                .hint("take an earlier step, or lengthen `life`")
        };
        Some(self.balls(context).ok_or_else(refusal))
    }

    fn moved(&self, motion: &DAffine3, context: &Context) -> Option<Result<Value>> {
        Some(
            self.to_solid(context)?
                .and_then(|solid| context.made(solid.moved(motion))),
        )
    }

    fn combine(&self, op: SetOp, operands: &[&Value], context: &Context) -> Option<Result<Value>> {
        let solids = operands
            .iter()
            .map(|operand| operand.as_object()?.to_solid(context));
        Some(
            solids
                .collect::<Option<Result<_>>>()?
                .and_then(|solids| context.made(Solid::combined(op, solids))),
        )
    }

    fn measure(&self, measure: Measure, context: &Context) -> Option<Result<Value>> {
        self.to_solid(context)?.map_or_else(
            |error| Some(Err(error)),
            |solid| solid.measure(measure, context),
        )
    }
}

fn particles(call: &Call) -> Result<Value> {
    let (position, placed_in_3d) = call.arg("position").point()?;
    let (velocity, moves_in_3d) = call.arg("velocity").point()?;
    let is_flat = !placed_in_3d && !moves_in_3d;
    let steps = call.arg("steps").count(1..=MAX_STEPS)?;
    let emitter = Emitter {
        steps,
        rate: call.arg("rate").size()?,
        bursts: call
            .given("bursts", |bursts| bursts.count(1..=MAX_STEPS))?
            .unwrap_or(steps),
        position,
        velocity,
        life: call.arg("life").number_in(1.0..=1e6)?,
        drag: call.arg("drag").number_in(0.0..=1.0)?,
        looks: Looks {
            size: read_ramp(call.arg("size"), |size| size.size_or_zero())?,
            color: read_colors(call.arg("color"))?,
            opacity: read_ramp(call.arg("opacity"), |opacity| opacity.number_in(0.0..=1.0))?,
        },
        variation: call
            .optional("vary")
            .map(|vary| read_variation(vary, is_flat))
            .transpose()?
            .unwrap_or_default(),
        seed: read_seed(call)?,
    };
    let swarm = match call.optional("force") {
        Some(force) if matches!(force.value, Value::Function(_)) => {
            let function = force.function()?;
            let point = |p: DVec3| {
                if is_flat {
                    Value::from(p.truncate())
                } else {
                    p.into()
                }
            };
            let force = |p, v, age: usize| {
                Ok(function.call_for(&[point(p), point(v), age.into()], |it| it.point3())?)
            };
            emitter.run(call.build(), force)?
        }
        force => {
            let force = force.map_or(Ok(DVec3::ZERO), |force| force.point3())?;
            emitter.run(call.build(), |_, _, _| Ok(force))?
        }
    };
    let places: usize = swarm.trails().map(|(path, _)| path.len()).sum();
    call.spend(2 * places as u64)?;
    let is_level = |path: &[DVec3]| path.iter().all(|p| p.z == 0.0);
    let is_2d = is_flat && swarm.trails().all(|(path, _)| is_level(path));
    let background = call.given("background", Arg::color)?;
    Ok(System {
        swarm,
        style: Style {
            soft: call.arg("soft").bool()?,
            background,
        },
        is_2d,
    }
    .into())
}

fn read_ramp(arg: Arg, read: impl Fn(Arg) -> Result<f64>) -> Result<Vec<f64>> {
    match arg
        .leaves()
        .into_iter()
        .map(read)
        .collect::<Result<Vec<_>>>()?
    {
        stops if stops.is_empty() => {
            Err(arg.expected("a number, or a list of numbers from birth to death"))
        }
        stops => Ok(stops),
    }
}

fn read_variation(arg: Arg, is_flat: bool) -> Result<Variation> {
    let Value::Record(record) = arg.value else {
        return Err(arg
            .expected("a record")
            .hint("write `vary: {velocity: 0.5, life: 10}`"));
    };
    if let Some(unknown) = record.names().find(|name| !VARIED.contains(name)) {
        let hint = format!(
            "it takes {}",
            listing(VARIED.iter().map(|name| format!("`{name}`")), "and")
        );
        return Err(arg
            .error(format!("`vary` has no field `{unknown}`"))
            .hint(hint)
            .did_you_mean(unknown, VARIED));
    }
    let number = |name: &str| {
        record
            .get(name)
            .map_or(Ok(0.0), |value| arg.part(value).size_or_zero())
    };
    let radii = |name: &str| match record.get(name) {
        Some(value @ Value::List(_)) => arg.part(value).point3(),
        _ => Ok(DVec3::ONE.with_z(f64::from(!is_flat)) * number(name)?),
    };
    Ok(Variation {
        rate: number("rate")?,
        position: radii("position")?,
        velocity: radii("velocity")?,
        life: number("life")?,
        size: number("size")?,
        color: number("color")?,
        opacity: number("opacity")?,
    })
}

fn read_frame<'a>(call: &'a Call) -> Result<(&'a System, Vec<State>)> {
    let system: &System = call.arg("particles").object("particles")?;
    let last = system.swarm.steps;
    let step = call
        .optional("step")
        .map_or(Ok(last), |step| step.count(1..=last))?;
    let states = system.swarm.frame(step);
    call.spend(16 * states.len() as u64)?;
    Ok((system, states))
}

fn states(call: &Call) -> Result<Value> {
    let (system, states) = read_frame(call)?;
    Ok(Value::list(states.iter().map(|state| {
        Value::record([
            ("position", system.point(state.position)),
            ("velocity", system.point(state.velocity)),
            ("age", state.age.into()),
            ("life", state.life.into()),
            ("size", state.size.into()),
            (
                "color",
                Value::list(
                    state.color[..3]
                        .iter()
                        .map(|&channel| f64::from(channel) / 255.0),
                ),
            ),
            ("opacity", state.opacity.into()),
        ])
    })))
}

fn trails(call: &Call) -> Result<Value> {
    let system: &System = call.arg("particles").object("particles")?;
    let moved = system
        .swarm
        .trails()
        .filter(|(path, _)| path.iter().any(|&p| p != path[0]));
    let trail = |(path, color): (&[DVec3], Color)| {
        let mut curve = polyline(call, path, system.is_2d)?;
        curve.color = Some(color);
        Ok(curve)
    };
    Ok(moved.map(trail).collect::<Result<Vec<_>>>()?.into())
}
