//! Users' text in a form that pdfLaTeX sets without any package.

/// Letters and signs that exist only in maths mode, each with its command.
const MATHS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta
    ϑ\vartheta ι\iota κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ρ\rho σ\sigma ς\varsigma τ\tau
    υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta ∆\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi
    Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega ≥\geq ≤\leq ≠\neq ≈\approx ≡\equiv ∼\sim ≪\ll ≫\gg ±\pm
    ∓\mp ×\times ÷\div ·\cdot ⋅\cdot −- ∗* ∞\infty √\surd ∂\partial ∇\nabla ∑\Sigma ∈\in ∝\propto
    ¬\neg →\rightarrow ←\leftarrow ↑\uparrow ↓\downarrow ↔\leftrightarrow ⇒\Rightarrow •\bullet
    ★\star ′' ℓ\ell °^\circ ⁰^0 ¹^1 ²^2 ³^3 ⁴^4 ⁵^5 ⁶^6 ⁷^7 ⁸^8 ⁹^9 ⁺^+ ⁻^- ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5
    ₆_6 ₇_7 ₈_8 ₉_9 «\ll »\gg";
/// Greek capitals that TeX writes with their Latin twins.
const TWINS: (&str, &str) = ("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX");
/// The Latin letters up to U+017F that LaTeX's default font lacks.
const LACKING: &str = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

pub(super) fn latex_text(text: &str) -> String {
    let mut written = String::new();
    for letter in text.chars() {
        // TeX would join such a pair into a dash, a quote or an inverted mark.
        if matches!(letter, '-' | '–' | '—' | '\'' | '‘' | '’')
            && written.ends_with(['-', '\'', '`'])
            || letter == '‘' && written.ends_with(['!', '?'])
        {
            written += "{}";
        }
        written += &escaped(letter);
    }
    written
}

fn escaped(letter: char) -> String {
    let fixed = match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => return format!("\\{letter}"),
        '\\' => r"\textbackslash{}",
        '~' => r"\textasciitilde{}",
        '^' => r"\textasciicircum{}",
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '|' => r"\textbar{}",
        '"' => r"\texttt{\char34}",
        '`' => r"\`{}",
        '–' => "--",
        '—' => "---",
        '‘' => "`",
        '’' => "'",
        '“' => "{``}",
        '”' => "{''}",
        '…' => r"\dots{}",
        _ if letter.is_whitespace() => " ",
        ' '..='~' => return letter.into(),
        _ => return beyond_ascii(letter),
    };
    fixed.to_owned()
}

fn beyond_ascii(letter: char) -> String {
    if let Some(command) = MATHS.split_whitespace().find_map(|entry| entry.strip_prefix(letter)) {
        return format!("${command}$");
    }
    match TWINS.0.chars().zip(TWINS.1.chars()).find(|twins| twins.0 == letter) {
        Some((_, latin)) => latin.into(),
        None if matches!(letter, 'À'..='ſ' | 'Ș'..='ț') && !LACKING.contains(letter) => {
            letter.into()
        }
        // No font has it, and two names that differ only here must still differ.
        None => format!("{{[U+{:04X}]}}", u32::from(letter)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_becomes_text_that_pdflatex_has_letters_for() {
        let cases = [
            (r"50%_a&b\input{x}--", r"50\%\_a\&b\textbackslash{}input\{x\}-{}-"),
            ("β≥2 m/s²", r"$\beta$$\geq$2 m/s$^2$"),
            ("0.1–0.2, 3 µs", r"0.1--0.2, 3 $\mu$s"),
            ("Bézier ΑΩ 車", r"Bézier A$\Omega$ {[U+8ECA]}"),
            ("a?`b", r"a?\`{}b"),
        ];
        for (name, expected) in cases {
            assert_eq!(latex_text(name), expected);
        }
    }
}
