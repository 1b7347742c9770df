# The blocks for writing a smoothing. Each is differentiable for mu > 0, and exact at mu = 0. They
# repeat the library's formulas in generic code, so that dual numbers can pass through them.

widened(values::Real...) = Base.front(promote(values..., 0.0))

"""
    Nonsmooth.smooth_plus(t, mu) -> (value, dt)

`max(t, 0)`, smoothed by `mu`, and its derivative.
"""
function smooth_plus(t::Real, mu::Real)
    t, mu = widened(t, mu)
    if isnan(t) || !(mu >= 0)
        return t * NaN, t * NaN
    elseif abs(t) < mu
        slope = 0.5 + 0.5 * (t / mu)
        return mu * slope * slope, slope
    end
    return t > 0 ? (t, one(t)) : (zero(t), zero(t))
end

"""
    Nonsmooth.smooth_abs(t, mu) -> (value, dt)

`abs(t)`, smoothed by `mu`, and its derivative.
"""
function smooth_abs(t::Real, mu::Real)
    t, mu = widened(t, mu)
    (above, rise), (below, fall) = smooth_plus(t, mu), smooth_plus(-t, mu)
    return above + below, rise - fall
end

"""
    Nonsmooth.smooth_max(a, b, mu) -> (value, da, db)

`max(a, b)`, smoothed by `mu`, and its derivatives.
"""
function smooth_max(a::Real, b::Real, mu::Real)
    a, b, mu = widened(a, b, mu)
    larger, smaller = a >= b ? (a, b) : (b, a)
    excess, share = smooth_plus(isinf(a) && a == b ? zero(a) : smaller - larger, mu)
    return a >= b ? (a + excess, 1 - share, share) : (b + excess, share, 1 - share)
end

"""
    Nonsmooth.smooth_min(a, b, mu) -> (value, da, db)

`min(a, b)`, smoothed by `mu`, and its derivatives.
"""
function smooth_min(a::Real, b::Real, mu::Real)
    a, b = widened(a, b)
    value, da, db = smooth_max(-a, -b, mu)
    return -value, da, db
end

"""
    Nonsmooth.smooth_mid(lower, t, upper, mu) -> (value, dt)

`clamp(t, lower, upper)`, smoothed by `mu`, and its derivative.
"""
function smooth_mid(lower::Real, t::Real, upper::Real, mu::Real)
    lower, t, upper, mu = widened(lower, t, upper, mu)
    lower <= upper || return t * NaN, t * NaN
    (above, rise), (below, fall) = past(t - upper, t, mu), past(lower - t, t, mu)
    return (t > upper ? upper : (t < lower ? lower : t)) + (below - above), 1 - rise - fall
end

# What the smoothing adds at this gap beyond a bound, and the slope of the part beyond.
function past(gap::Real, t::Real, mu::Real)
    gap = isinf(t) && isnan(gap) ? -abs(t) : gap
    return smooth_plus(gap > 0 ? -gap : gap, mu)[1], smooth_plus(gap, mu)[2]
end

"""
    Nonsmooth.smooth_fischer_burmeister(a, b, p, mu) -> (value, da, db)

The `p`-norm of `(a, b, mu)`, less `a` and `b`, and its derivatives.
"""
function smooth_fischer_burmeister(a::Real, b::Real, p::Real, mu::Real)
    return fischer_burmeister(widened(a, b, p, mu)...)
end

function fischer_burmeister(a::Float64, b::Float64, p::Float64, mu::Float64)
    da, db = Ref(0.0), Ref(0.0)
    value = CAPI.nso_smooth_fischer_burmeister(a, b, p, mu, da, db)
    return value, da[], db[]
end

function fischer_burmeister(a::Real, b::Real, p::Real, mu::Real)
    (mu >= 0 && 1 < p < Inf) || return a * NaN, a * NaN, a * NaN
    top = max(abs(a), abs(b), mu)
    top > 0 || return -a - b, -one(a), -one(a)
    # The power's derivative in p has a logarithm, which 0 must not reach.
    power(t, exponent) = abs(t) > 0 ? abs(t)^exponent : zero(t)
    norm = top * (power(a / top, p) + power(b / top, p) + power(mu / top, p))^(1 / p)
    slope(t) = (t < 0 ? -1 : 1) * power(t / norm, p - 1) - 1
    return norm - a - b, slope(a), slope(b)
end
