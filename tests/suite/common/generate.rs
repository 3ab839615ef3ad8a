//! Seeded random integrands of every supported kind.

const TWELVE: [&str; 12] = ["sn", "cn", "dn", "ns", "nc", "nd", "sc", "sd", "cd", "cs", "ds", "dc"];
const MODULI: [&str; 16] = [
    "k",
    "k",
    "k",
    "k",
    "k",
    "k",
    "1/2",
    "3/5",
    "4/5",
    "2",
    "5/4",
    "1/sqrt(2)",
    "sqrt(2)-1",
    "I",
    "0",
    "1",
];

pub struct Generator {
    state: u64,
    modulus: &'static str,
}

impl Generator {
    /// `JACINT_SEED` moves every test to other inputs.
    pub fn new(seed: u64) -> Self {
        let offset: u64 =
            std::env::var("JACINT_SEED").ok().and_then(|text| text.parse().ok()).unwrap_or(0);
        Self { state: seed.wrapping_add(offset << 32), modulus: "k" }
    }

    /// The template with one of the values for each `#`.
    pub fn filled(&mut self, template: &str, values: &[&'static str]) -> String {
        template
            .chars()
            .map(|mark| if mark == '#' { self.pick(values).to_owned() } else { mark.to_string() })
            .collect()
    }

    /// SplitMix64.
    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn choose_modulus(&mut self) -> &'static str {
        self.modulus = self.pick(&MODULI);
        self.modulus
    }

    fn integer(&mut self) -> &'static str {
        self.pick(&["1", "1", "2", "3", "4", "5", "(-1)", "(-2)", "(-3)", "(-4)"])
    }

    fn constant(&mut self) -> &'static str {
        if self.below(5) > 0 {
            self.integer()
        } else {
            self.pick(&["a", "a", "b", "sqrt(2)", "sqrt(3)", "pi", "(1/3)", "exp(a)"])
        }
    }

    fn at(&self, name: &str, argument: &str) -> String {
        format!("{name}({argument},{})", self.modulus)
    }

    pub fn function(&mut self) -> String {
        let name = self.pick(&TWELVE);
        self.at(name, "u")
    }

    fn bounded(&mut self) -> String {
        let name = self.pick(&TWELVE[..3]);
        self.at(name, "u")
    }

    fn polynomial(&mut self, z: &str, degree: usize) -> String {
        let mut terms = Vec::new();
        for j in 0..=degree {
            if j % degree.max(1) == 0 || self.below(3) > 0 {
                terms.push(format!("{}*{z}^{j}", self.integer()));
            }
        }
        format!("({})", terms.join("+"))
    }

    /// Often a factor of ω for some z, or its mirror image.
    fn factor(&mut self, z: &str) -> String {
        let k = self.modulus;
        match self.below(12) {
            0 => z.to_owned(),
            1 => format!("(1{}{z})", self.pick(&["+", "-"])),
            2 => format!("(1{}({k})*{z})", self.pick(&["+", "-"])),
            3 if ["k", "1/2", "3/5", "1/sqrt(2)"].contains(&k) => {
                format!("(sqrt(1-({k})^2){}{z})", self.pick(&["+", "-"]))
            }
            3..=6 => format!("({}+{}*{z})", self.constant(), self.integer()),
            7 | 8 => format!("(1+{}*{z}^2)", self.constant()),
            9 | 10 => self.polynomial(z, 2),
            _ => {
                let (square, degree) = (format!("({z}^2)"), self.below(2));
                self.polynomial([z, &square][degree], 3 - degree)
            }
        }
    }

    pub fn single(&mut self) -> String {
        let (z, degree) = (self.function(), self.below(5));
        let below: Vec<String> = (0..=self.below(2))
            .map(|_| format!("{}^{}", self.factor(&z), 1 + self.below(3)))
            .collect();
        let shared = if self.below(6) == 0 { format!("*{}", below[0]) } else { String::new() };
        format!("{}{shared}/({})", self.polynomial(&z, degree), below.join("*"))
    }

    fn monomials(&mut self) -> String {
        let mut term = |_| {
            let factors: Vec<String> = (0..=self.below(3)).map(|_| self.function()).collect();
            format!("{}*{}", self.integer(), factors.join("*"))
        };
        let terms = [0, 1, 2].map(&mut term);
        format!("({})", terms[..=self.below(3)].join("+"))
    }

    pub fn mixed(&mut self) -> String {
        let (f, g, n) = (self.function(), self.function(), self.integer());
        let below = match self.below(6) {
            0 => format!("({n}+{f}+{g})"),
            1 => format!("({n}-{f}*{g})"),
            2 => format!("({f}+{g})"),
            3 => format!("(a+b*{f})"),
            _ => format!("{}^{}", self.factor(&f), 1 + self.below(2)),
        };
        format!("{}/{below}", self.monomials())
    }

    pub fn powers(&mut self) -> String {
        let powers = ["sn", "cn", "dn"]
            .map(|name| format!("{}^({})", self.at(name, "u"), self.below(11) as i64 - 5));
        powers.join("*")
    }

    fn arguments(&mut self) -> String {
        let periodic = !["2", "5/4", "1"].contains(&self.modulus);
        let quarter = format!("u+{}*EllipticK({})", self.integer(), self.modulus);
        let other = self
            .pick(&["2*u", "u/2", "u+a", "u-1/3", "-u", if periodic { &quarter } else { "3*u" }])
            .to_owned();
        match self.below(4) {
            0 => self.mixed().replace("(u,", self.pick(&["(2*u+1,", "(c*u-b,", "(1-u/3,"])),
            1 => format!("u*({})", self.monomials().replace("(u,", "(u^2/9,")),
            _ => format!(
                "{}^{}*{}",
                self.function(),
                1 + self.below(2),
                self.function().replace("(u,", &format!("({other},"))
            ),
        }
    }

    /// The derivative of a product of a primitive and an elliptic function closes by parts.
    fn by_parts(&mut self) -> String {
        let (f, small) = (self.bounded(), !["2", "5/4"].contains(&self.modulus));
        let primitives = [
            "u".to_owned(),
            "u^2".to_owned(),
            self.at("am", "u"),
            self.at("epsilon", "u"),
            self.at(if small { "zeta" } else { "am" }, "u"),
            format!("log(3+{f})"),
            format!("atan({f})"),
        ];
        let antiderivative =
            format!("{}*{}", primitives[self.below(primitives.len())], self.monomials());
        jacint::differentiate(&super::tree(&antiderivative), "u", 1, &super::options())
            .map_or(antiderivative, |derivative| derivative.to_string())
    }

    fn substitution(&mut self) -> String {
        let which = self.below(3);
        let [f, g, h] = [0, 1, 2].map(|offset| self.at(TWELVE[(which + offset) % 3], "u"));
        let outer = self.pick(&[
            "exp(2*F)",
            "F*exp(-F)",
            "sqrt(3+F)",
            "F^2/sqrt(2+F)",
            "(2+F)^a",
            "sin(F)^2",
            "F*cos(3*F)",
            "log(2+F)",
            "sqrt(1+F^2)",
            "1/sqrt(5-F^2)",
            "F*(4+F^2)^(1/3)",
            "1/((3+F)*sqrt(2+F))",
            "F*atan(F)",
        ]);
        format!("({})*{g}*{h}", outer.replace('F', &f))
    }

    /// The name of a kind, and an integrand of it.
    pub fn any(&mut self) -> (&'static str, String) {
        self.choose_modulus();
        match self.below(20) {
            0..=6 => ("single", self.single()),
            7..=12 => ("mixed", self.mixed()),
            13 => ("powers", self.powers()),
            14..=16 => ("arguments", self.arguments()),
            17 | 18 => ("by parts", self.by_parts()),
            _ => ("substitution", self.substitution()),
        }
    }
}
