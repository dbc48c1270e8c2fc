//! Files written as other programs write them.

use std::f64::consts::PI;

pub const INCH: f64 = 25.4;
pub const CONE_VOLUME: f64 = PI / 3.0 * INCH * INCH * INCH;

/// Millimetres and radians are #1, and inches and degrees #2. #3 is the origin, #4 is +Z, #5 is +X
/// and #6 the frame of these.
const COMMON: &str = "
#1=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#7,#8))
  REPRESENTATION_CONTEXT('',''));
#2=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#9,#11))
  REPRESENTATION_CONTEXT('',''));
#3=CARTESIAN_POINT('',(0.,0.,0.));
#4=DIRECTION('',(0.,0.,1.));
#5=DIRECTION('',(1.,0.,0.));
#6=AXIS2_PLACEMENT_3D('',#3,$,$);
#7=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));
#8=(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.));
#9=(CONVERSION_BASED_UNIT('INCH',#10) LENGTH_UNIT() NAMED_UNIT(*));
#10=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#7);
#11=(CONVERSION_BASED_UNIT('DEGREE',#12) NAMED_UNIT(*) PLANE_ANGLE_UNIT());
#12=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(1.745329E-2),#8);
";

pub fn file(data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('it''s; a /* test'),'2;1');\nENDSEC;\n\
         DATA;{COMMON}{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// A product whose definition is `#{n}2` and whose shape is the representation `#{n}0`.
pub fn product(n: usize, name: &str, items: &str, context: &str) -> String {
    format!(
        "#{n}0=SHAPE_REPRESENTATION('',({items}),{context});
         #{n}1=PRODUCT('{name}','{name}','',());
         #{n}2=PRODUCT_DEFINITION('','',#{n}3,$);
         #{n}3=PRODUCT_DEFINITION_FORMATION('','',#{n}1);
         #{n}4=PRODUCT_DEFINITION_SHAPE('','',#{n}2);
         #{n}5=SHAPE_DEFINITION_REPRESENTATION(#{n}4,#{n}0);\n"
    )
}

/// The product `part` within the product `whole`, at this X, with its own Z along the whole's X.
pub fn usage(n: usize, [part, whole]: [usize; 2], x: f64) -> String {
    format!(
        "#{n}0=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#{whole}2,#{part}2,$);
         #{n}1=PRODUCT_DEFINITION_SHAPE('','',#{n}0);
         #{n}2=CARTESIAN_POINT('',({x:?},0.,0.));
         #{n}3=AXIS2_PLACEMENT_3D('',#{n}2,#5,#4);
         #{n}4=ITEM_DEFINED_TRANSFORMATION('','',#6,#{n}3);
         #{n}5=(REPRESENTATION_RELATIONSHIP('','',#{part}0,#{whole}0)
           REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{n}4)
           SHAPE_REPRESENTATION_RELATIONSHIP());
         #{n}6=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{n}5,#{n}1);\n"
    )
}

/// The product 10, in inches and degrees: a red cone of radius 1 from z = 0 down to its apex at -1,
/// with a blue top. It has no seam, and no loop is marked as outer.
pub fn cone() -> String {
    let solid = "
#20=MANIFOLD_SOLID_BREP('',#21);
#21=CLOSED_SHELL('',(#22,#23));
#22=ADVANCED_FACE('',(#24),#26,.T.);
#23=ADVANCED_FACE('',(#25,#35),#27,.T.);
#24=FACE_BOUND('',#28,.T.);
#25=FACE_BOUND('',#28,.F.);
#26=PLANE('',#6);
#27=CONICAL_SURFACE('',#6,1.,45.);
#28=EDGE_LOOP('',(#29));
#29=ORIENTED_EDGE('',*,*,#30,.T.);
#30=EDGE_CURVE('',#31,#31,#33,.T.);
#31=VERTEX_POINT('',#32);
#32=CARTESIAN_POINT('',(0.,1.,0.));
#33=CIRCLE('',#6,1.);
#35=FACE_BOUND('',#36,.T.);
#36=VERTEX_LOOP('',#37);
#37=VERTEX_POINT('',#38);
#38=CARTESIAN_POINT('',(0.,0.,-1.));
";
    let style = |n: usize, item: &str, colour: &str| {
        format!(
            "#{n}0=STYLED_ITEM('',(#{n}1),{item});
             #{n}1=PRESENTATION_STYLE_ASSIGNMENT((#{n}2));
             #{n}2=SURFACE_STYLE_USAGE(.BOTH.,#{n}3);
             #{n}3=SURFACE_SIDE_STYLE('',(#{n}4));
             #{n}4=SURFACE_STYLE_FILL_AREA(#{n}5);
             #{n}5=FILL_AREA_STYLE('',(#{n}6));
             #{n}6=FILL_AREA_STYLE_COLOUR('',#{n}7);
             #{n}7={colour};\n"
        )
    };
    [
        solid,
        &style(4, "#20", "DRAUGHTING_PRE_DEFINED_COLOUR('red')"),
        &style(5, "#22", "COLOUR_RGB('',0.,0.,1.)"),
        &product(10, "cone", "#6,#20", "#2"),
    ]
    .concat()
}

/// The product 11: the corner of a cube of side 6, as polygons that each have points of their own.
pub fn corner() -> String {
    let corners = ["0.,0.,0.", "6.,0.,0.", "0.,6.,0.", "0.,0.,6."];
    let mut data =
        String::from("#60=FACETED_BREP('',#61);#61=CLOSED_SHELL('',(#200,#210,#220,#230));");
    for (face, n) in [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]
        .iter()
        .zip(20..)
    {
        data += &format!(
            "#{n}0=FACE('',(#{n}1));#{n}1=FACE_OUTER_BOUND('',#{n}2,.T.);
             #{n}2=POLY_LOOP('',(#{n}3,#{n}4,#{n}5));\n"
        );
        for (&corner, place) in face.iter().zip(3..) {
            data += &format!("#{n}{place}=CARTESIAN_POINT('',({}));", corners[corner]);
        }
    }
    data + &product(11, "corner", "#6,#60", "#1")
}

/// Two cones and a corner, in an assembly that is in millimetres.
pub fn assembly() -> String {
    let usages = [(30, 10, 100.0), (31, 10, 200.0), (32, 11, 300.0)];
    let usages = usages.map(|(n, part, x)| usage(n, [part, 12], x));
    let whole = product(12, "whole", "#303,#313,#323", "#1");
    file(&[cone(), corner(), whole, usages.concat()].concat())
}

/// The product 10: a solid of height 2 between two level faces, on a wall whose surface is `#70`.
/// Its rims are ellipses with the half axes `a` and `b`, `#71` at z = 0 and `#72` at z = 2.
pub fn drum(wall: &str, [a, b]: [f64; 2]) -> String {
    let solid = format!(
        "#20=MANIFOLD_SOLID_BREP('',#21);#21=CLOSED_SHELL('',(#22,#23,#24));
         #22=ADVANCED_FACE('',(#25),#29,.F.);#23=ADVANCED_FACE('',(#26),#30,.T.);
         #24=ADVANCED_FACE('',(#27,#28),#70,.T.);
         #25=FACE_BOUND('',#31,.F.);#26=FACE_BOUND('',#32,.T.);
         #27=FACE_BOUND('',#31,.T.);#28=FACE_BOUND('',#32,.F.);
         #29=PLANE('',#6);#30=PLANE('',#41);#31=EDGE_LOOP('',(#33));#32=EDGE_LOOP('',(#34));
         #33=ORIENTED_EDGE('',*,*,#35,.T.);#34=ORIENTED_EDGE('',*,*,#36,.T.);
         #35=EDGE_CURVE('',#37,#37,#71,.T.);#36=EDGE_CURVE('',#38,#38,#72,.T.);
         #37=VERTEX_POINT('',#39);#38=VERTEX_POINT('',#40);
         #39=CARTESIAN_POINT('',({a:?},0.,0.));#40=CARTESIAN_POINT('',({a:?},0.,2.));
         #41=AXIS2_PLACEMENT_3D('',#42,#4,#5);#42=CARTESIAN_POINT('',(0.,0.,2.));
         #71=ELLIPSE('',#6,{a:?},{b:?});#72=ELLIPSE('',#41,{a:?},{b:?});\n"
    );
    file(&[&solid, wall, &product(10, "drum", "#20", "#1")].concat())
}

/// A drum of radius 3 whose wall is a parabola, turned, that bulges by 1.
pub fn barrel() -> String {
    let wall = "#70=SURFACE_OF_REVOLUTION('',#73,#74);#74=AXIS1_PLACEMENT('',#3,#4);
        #73=(BOUNDED_CURVE() B_SPLINE_CURVE(2,(#39,#75,#40),.UNSPECIFIED.,.F.,.F.)
          B_SPLINE_CURVE_WITH_KNOTS((3,3),(0.,4.),.UNSPECIFIED.) CURVE()
          RATIONAL_B_SPLINE_CURVE((2.,2.,2.)) REPRESENTATION_ITEM(''));
        #75=CARTESIAN_POINT('',(5.,0.,1.));";
    drum(wall, [3.0, 3.0])
}

/// The product 10: an elliptic rod with the half axes 5 and 3, of height 20. Its wall is two faces
/// that meet smoothly at x = 5 and x = -5, but one of them lies up to 0.0001 off its edges.
pub fn rod_with_gaps() -> String {
    let mut data = String::from(
        "#20=MANIFOLD_SOLID_BREP('',#21);#21=CLOSED_SHELL('',(#200,#210,#220,#230));
         #30=CARTESIAN_POINT('',(5.,0.,0.));#31=CARTESIAN_POINT('',(-5.,0.,0.));
         #32=CARTESIAN_POINT('',(5.,0.,20.));#33=CARTESIAN_POINT('',(-5.,0.,20.));
         #34=CARTESIAN_POINT('',(0.,0.,20.));#35=AXIS2_PLACEMENT_3D('',#34,$,$);
         #36=ELLIPSE('',#6,5.,3.);#37=ELLIPSE('',#35,5.,3.);
         #40=EDGE_CURVE('',#30,#31,#36,.T.);#41=EDGE_CURVE('',#31,#30,#36,.T.);
         #42=EDGE_CURVE('',#32,#33,#37,.T.);#43=EDGE_CURVE('',#33,#32,#37,.T.);
         #44=EDGE_CURVE('',#30,#32,$,.T.);#45=EDGE_CURVE('',#31,#33,$,.T.);
         #50=PLANE('',#6);#51=PLANE('',#35);#52=VECTOR('',#4,1.);
         #53=SURFACE_OF_LINEAR_EXTRUSION('',#36,#52);#54=SURFACE_OF_LINEAR_EXTRUSION('',#55,#52);
         #55=ELLIPSE('',#56,5.00001,3.);#56=AXIS2_PLACEMENT_3D('',#57,$,$);
         #57=CARTESIAN_POINT('',(0.,0.0001,0.));",
    );
    data += &face(20, "#50,.F.", &[-41, -40]);
    data += &face(21, "#51,.T.", &[42, 43]);
    data += &face(22, "#53,.T.", &[40, 45, -42, -44]);
    data += &face(23, "#54,.T.", &[41, 44, -43, -45]);
    file(&(data + &product(10, "rod", "#20", "#1")))
}

/// The face `#{n}0` on a surface with its sense. It runs backward along negative edges.
pub fn face(n: usize, surface: &str, edges: &[i32]) -> String {
    let (mut data, mut coedges) = (String::new(), Vec::new());
    for (edge, place) in edges.iter().zip(3..) {
        let sense = if *edge > 0 { ".T." } else { ".F." };
        data += &format!("#{n}{place}=ORIENTED_EDGE('',*,*,#{},{sense});", edge.abs());
        coedges.push(format!("#{n}{place}"));
    }
    data + &format!(
        "#{n}0=ADVANCED_FACE('',(#{n}1),{surface});#{n}1=FACE_BOUND('',#{n}2,.T.);
         #{n}2=EDGE_LOOP('',({}));\n",
        coedges.join(",")
    )
}
