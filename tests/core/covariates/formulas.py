"""Each hazard as the literature prints it, in arbitrary precision. In doubles they cancel where a hazard is tiny."""

from mpmath import exp, fsum, log, loggamma, mpf, workdps

HAZARDS = {
    "geometric": lambda i, b: b,
    "negative_binomial_2": lambda i, b: i * b**2 / (1 + b * (i - 1)),
    "discrete_weibull_2": lambda i, b: 1 - b ** (2 * i - 1),
    "discrete_weibull_3": lambda i, c, b: 1 - exp(-c * i**b),
    "s_distribution": lambda i, p, pi: p * (1 - pi**i),
    "truncated_logistic": lambda i, c, d: (1 - exp(-1 / d)) / (1 + exp(-(i - c) / d)),
    "salvia_bollinger": lambda i, c: 1 - c / i,
    "generalized_salvia_bollinger": lambda i, c, alpha: 1 - c / ((i - 1) * alpha + 1),
}


@workdps(60)
def exact_log_likelihood(fit, series):
    """From the fit's published parameters alone."""
    own = {name: mpf(value) for name, value in fit.parameters.items()}
    unfound, betas, terms = own.pop("omega"), {name: own.pop(f"beta_{name}") for name in fit.covariates}, []
    for at, count in enumerate(map(mpf, series.counts)):
        effect = fsum(beta * mpf(series.covariates[name][at]) for name, beta in betas.items())
        mean = unfound * (1 - (1 - HAZARDS[fit.hazard](mpf(at + 1), **own)) ** exp(effect))
        terms.append(count * log(mean) - mean - loggamma(count + 1))
        unfound -= mean
    return float(fsum(terms))
