//! Seeded random requests over the whole grammar. A capital between `<` and `>` is a rule.

use jacint::protocol::{Operation, Request};

use super::generate::Generator;

const RULES: &[(&str, &str)] = &[
    ("N", "1 1 2 2 3 4 5 (-1) (-2) (-3) (1/2) (3/2) (-1/3)"),
    ("C", "<N> <N> <N> <N> <N> <N> a a b (-a) <SURD> pi"),
    ("SURD", "sqrt(2) sqrt(2) sqrt(-2) sqrt(a)"),
    ("POWER", "1 1 1 2 2 3 (-1) (-2)"),
    ("PQ", "sn sn sn cn cn cn dn dn ns nc nd sc sd cd cs ds dc"),
    ("F", "<PQ>(@,#)"),
    ("B", "sn(@,#) cn(@,#) dn(@,#)"),
    (
        "T",
        "sin(u) cos(u) sin(u) cos(u) tan(u) sec(u) cos(2*u) sin(u/2) sin(2*u+1) cosh(u) sinh(u) tanh(u)",
    ),
    (
        "RATIONAL",
        "<F>^<POWER> <F>^<POWER>*<F>^<POWER> <F>/(<C>+<F>) 1/(<C>+<N>*<F>)^2 <F>^<POWER>/(1+<C>*<F>^2) (<C>+<F>)^2 <C>*<F>+<F>^2 <F>*<PQ>(u,#)",
    ),
    (
        "PRIMITIVE",
        "u u am(@,#) epsilon(@,#) zeta(@,#) log(<C>+<B>) atan(<C>*<F>) asin(<B>) acos(<B>) atanh(<B>/2) atanh(<C>*<F>) acot(<F>) log(<F>^2)",
    ),
    ("SLOPE", "dn(@,#)^2 cn(@,#)*dn(@,#) sn(@,#)*dn(@,#) sn(@,#)*cn(@,#) dn(@,#) <F>"),
    ("PARTS", "<PRIMITIVE>*<SLOPE>"),
    (
        "CORNER",
        "abs(<F>)^<POWER> abs(<F>)*<F> sign(<B>)*<F> sqrt(<F>^2)*<B> abs(<N>+2*<B>) abs(<T>)*<T> abs(u+<N>)*u",
    ),
    ("OUTER", "exp(<C>*<B>) sqrt(<C>+<B>) (<C>+<B>)^(-3/2) (2+<B>)^a <B>^(1/3) sin(<B>)"),
    ("SUBSTITUTED", "<OUTER>*<SLOPE>"),
    ("LINEAR", "(u+<C>) (<C>-u) (u+<N>) (<N>*u+<N>) u"),
    ("QUADRATIC", "(u^2+<C>) (<C>-u^2) (u^2+<N>*u+<N>) (1+<N>*u^2)"),
    (
        "CURVE",
        "<LINEAR>*<LINEAR>*<LINEAR> <LINEAR>*<QUADRATIC> <QUADRATIC>*<QUADRATIC> <N>+<N>*u^4 <C>+<N>*u^3 <QUADRATIC> <LINEAR>*<LINEAR> <LINEAR>/<QUADRATIC> <LINEAR>*<LINEAR>*<LINEAR>*<LINEAR> <LINEAR>",
    ),
    ("HALF", "(1/2) (-1/2) (-1/2) (-1/2) (-3/2)"),
    ("FACTOR", "1 1 1 u u^2 1/<LINEAR> <LINEAR>"),
    (
        "RADICAL",
        "<FACTOR>*(<CURVE>)^<HALF> <FACTOR>*(<CURVE>)^<HALF> <LINEAR>^<HALF>*<QUADRATIC>^<HALF> <FACTOR>*(<N>+<N>*u^2)^<OTHER>",
    ),
    ("OTHER", "(1/3) (-1/3) (-1/4) (3/4) (-2/3)"),
    (
        "WAVE",
        "(<C>+<N>*<T>)^<HALF> (1+<C>*<T>^2)^<HALF> <T>*(<N>+<T>)^<HALF> <T>^<HALF> <T>/(<C>+<T>) (<N>+<B>)^<HALF>",
    ),
    (
        "INVERSE",
        "u^<WHOLE>*arc<PQ>(u,#) arc<PQ>(<N>*u+<N>,#) <T>*LegendreF(u,#) cos(u)*LegendreE(u,#) u*LegendreF(asin(u),#) u*asin(<N>*u)",
    ),
    ("WHOLE", "0 0 1 1 2 3"),
    (
        "COMPLETE",
        "EllipticK(u) EllipticE(u) EllipticK(sqrt(1-u^2)) EllipticE(sqrt(1-u^2)) EllipticK(sqrt(u)) EllipticE(<N>*u)",
    ),
    ("MODULAR", "u^<POWER>*<COMPLETE> u*<COMPLETE>/(1-u^2)^<HALF> <FACTOR>*<COMPLETE>"),
    (
        "HARMONIC",
        "cos(<INDEX>*pi*u/(2*EllipticK(k))) sin(<INDEX>*pi*u/(2*EllipticK(k))) cos(<INDEX>*pi*u/(2*EllipticK(k))+b)",
    ),
    ("INDEX", "1 2 3 4 n 2*n (2*n+1)"),
    (
        "FOURIER",
        "<PQ>(u,k)^<POWER>*<HARMONIC> <PQ>(u,k)*<PQ>(u,k)*<HARMONIC> <HARMONIC>/(<C>+<PQ>(u,k))",
    ),
    ("H", "sech(u) sech(u) tanh(u) csch(u) cosh(u) sech(2*u) exp(-u)"),
    (
        "SOLITON",
        "u^<WHOLE>*sech(u)^<POWER>*<H> sech(u)*<H>*cos(<C>*u) <H>*sin(<C>*u) <H>/(<C>+cosh(u))",
    ),
    ("UNARY", "sin cos exp log abs sqrt atan asin acosh sign floor tanh re"),
    ("LEAF", "u u <C> <F> <T> I"),
    (
        "TREE",
        "<UNARY>(<LEAF>)*<LEAF> <UNARY>(<LEAF>+<LEAF>) <LEAF>/(<LEAF>+<UNARY>(<LEAF>)) <UNARY>(<UNARY>(<LEAF>)) <LEAF>^<LEAF>",
    ),
    ("SWITCH", "abs(<LINEAR>) sign(<LINEAR>) abs(<T>) sign(<T>) abs(<B>)"),
    ("ROOTED", "<RADICAL> <WAVE> <LINEAR>^<OTHER>"),
    ("WRAP", "sqrt abs sign log atan atanh exp"),
    (
        "SMALL",
        "<B> <F> <C> u (<B>+<C>) (<C>*<F>) (<B>+<B>) (<B>-<B>) (<F>/<F>) (<B>^<HALF>) <WRAP>(<B>) (u+<C>) (<C>*<T>)",
    ),
    (
        "NESTED",
        "<WRAP>(<SMALL>*<SMALL>) <WRAP>(<SMALL>)+<SMALL> <SMALL>^<HALF>*<SMALL> <WRAP>(<SMALL>)*<SLOPE> <SMALL>/(<C>+<SMALL>) <SMALL>^<POWER>*<SMALL>^<POWER> <SWITCH>*<ROOTED>",
    ),
    ("TERM", "<RATIONAL> <CORNER> <SUBSTITUTED> <WAVE> <RADICAL> <SMALL>"),
    (
        "ANY",
        "<RATIONAL> <RATIONAL> <RATIONAL> <PARTS> <CORNER> <SUBSTITUTED> <RADICAL> <RADICAL> <WAVE> <INVERSE> <MODULAR> <TREE> <NESTED> <TERM>+<TERM>",
    ),
    ("MODULUS", "k k k k k k 1/2 3/5 99/100 2 10 1/k sqrt(1-k^2) 2*sqrt(k)/(1+k) a*k I I*k 0 1"),
    (
        "ARGUMENT",
        "u u u u u u u u 2*u u/2 a*u+b 1-u u+EllipticK(#) u+I/2 u+I*EllipticK(sqrt(1-(#)^2)) I*u",
    ),
    (
        "LIMITS",
        "0..<N> <N>..<N> 0..EllipticK(#) 0..<N>*EllipticK(#) -EllipticK(#)..2*EllipticK(#) 0..c c..d <N>..c 0..pi 0..1 -1..1 <N>..inf -inf..inf 0..a",
    ),
    (
        "PERIODS",
        "0..4*EllipticK(k) 0..2*EllipticK(k) -EllipticK(k)..EllipticK(k) c..c+4*EllipticK(k) 0..EllipticK(k)",
    ),
    ("LINE", "-inf..inf -inf..inf 0..inf -inf..<N> c..inf"),
    ("ASSUMED", "a>0 a<0 a>1 -1<a<1 a>b>0 a<b<0 k>1 0<k<1 k<0 0<u<1 u>3 c>0 0<c<1"),
    ("NEAR", "a=<N>+1/7 k=<N>+1/7 u=<N>+1/7 a=<N>+1/7,b=<N>+2/7,u=<N>+3/7 c=<N>+1/7"),
    ("ABOUT", "0 0 0 1 EllipticK(#) <N>"),
];

fn expanded(generator: &mut Generator, text: &str) -> String {
    // In an assumption, `<` is a comparison.
    let rule = text.match_indices('<').find_map(|(start, _)| {
        let name = &text[start + 1..start + 1 + text[start + 1..].find('>')?];
        RULES
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, choices)| (start, start + name.len() + 2, choices))
    });
    let Some((start, end, choices)) = rule else { return text.to_owned() };
    let choice = generator.pick(&choices.split(' ').collect::<Vec<_>>());
    format!(
        "{}{}{}",
        &text[..start],
        expanded(generator, choice),
        expanded(generator, &text[end..])
    )
}

pub fn request(generator: &mut Generator) -> Request {
    let [modulus, argument] = ["<MODULUS>", "<ARGUMENT>"].map(|rule| expanded(generator, rule));
    let text = |generator: &mut Generator, rule: &str| {
        expanded(generator, rule).replace('@', &argument).replace('#', &modulus)
    };
    let (op, expression, limits) = match generator.below(40) {
        0..=17 => (Operation::Integrate, "<ANY>", None),
        18..=27 => (Operation::Integrate, "<ANY>", Some("<LIMITS>")),
        28 => (Operation::Integrate, "<FOURIER>", Some("<PERIODS>")),
        29 => (Operation::Integrate, "<SOLITON>", Some("<LINE>")),
        30..=33 => (Operation::Simplify, "<ANY>", None),
        34..=36 => (Operation::Diff, "<ANY>", None),
        _ => (Operation::Series, "<ANY>", None),
    };
    let mut request = Request::default();
    (request.op, request.expr, request.var) =
        (op, text(generator, expression), Some("u".to_owned()));
    if let Some((from, to)) =
        limits.map(|rule| text(generator, rule)).as_ref().and_then(|pair| pair.split_once(".."))
    {
        (request.from, request.to) = (Some(from.to_owned()), Some(to.to_owned()));
    }
    if matches!(op, Operation::Diff | Operation::Series)
        && modulus == "k"
        && generator.below(4) == 0
    {
        request.var = Some("k".to_owned());
    }
    if op == Operation::Series {
        request.about = Some(text(
            generator,
            if request.var.as_deref() == Some("k") { "<WHOLE>/2" } else { "<ABOUT>" },
        ));
        request.order = Some(3);
    }
    request.assume.extend(request.expr.contains("n*pi").then(|| "integer(n)".to_owned()));
    request.assume.extend(request.expr.contains("n+1)*pi").then(|| "integer(n)".to_owned()));
    match generator.below(5) {
        0 => request.assume.push(text(generator, "<ASSUMED>")),
        1 => {
            request.near = text(generator, "<NEAR>")
                .split(',')
                .filter_map(|pair| pair.split_once('='))
                .map(|(name, value)| (name.to_owned(), value.to_owned()))
                .collect()
        }
        _ => {}
    }
    request
}
