"""The largest inputs that the library accepts. Past them it raises ValueError at once."""

DEGREE_FLOAT64 = 10**15
DEGREE = 10**30
OTHER_DEGREE = 10**4  # the size of a degree that is negative or not whole
PARAMETER = 10**9
BESSEL_ORDER = 10**4  # in mpmath and arb; float64 takes PARAMETER
DPS = 2000
TERMS = 100
DIGITS = 10**4  # of an exact argument
DECIMAL_EXPONENT = 10**5
RULE_NODES_FLOAT64 = 10**8
RULE_NODES = 10**5
FILE_ROWS = 10**7
