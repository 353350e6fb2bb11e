"""Seeded C and Python sources with a table of 153 bytes, which they may or may not change.

A source is put together from a way to define the table, ways to reach it (@ stands for the table
so far), something to do with it, and a block around that. In C, $ makes a name unique, so that many
sources can be compiled as one program.
"""
import textwrap

PYTHON_CONSTANTS = ["N = 5", "N = const(2 + 3)", "M = 4\nN = M + 1", "M = N = 5", "N: int = 5", "M = 1; N = 5"]
PYTHON_RECOUNTS = [
    "N *= 2", "N -= 1", "N <<= 1", "N //= 2", "N **= 2", "N |= 8", "N = N + 1", "N, K = 40, 7", "K, N = 40, 7",
    "(K, N) = 40, 7", "[K, [N]] = 40, [7]", "*K, N = 40, 7", "K = N = 9", "N = K = 9", "N: int = 9", "(N := 9)",
    "len([N := 9])", "for N in range(3): pass", "for K, N in [(1, 2)]: pass", "N = 5 if False else 9",
    "N = 5 \\\n  + 1", "N = 5 and 9", "N = len('abc')", "N = True", "from errno import EIO as K, EPERM as N",
    "from other import *", "from other import N", "from other import (K,\n  N)", "del N; N = 9",
    "with nullcontext(9) as N: pass", "match 9:\n    case N: pass", "match 1, 9:\n    case (K, N): pass",
    "def f():\n    global N\n    N = 9\nf()", "globals()['N'] = 9", "exec('N = 9')", "f'{(N := 9)}'",
    "M = 8; N = M + 1", "M, K = 8, 0\nN = M + 1",
]
PYTHON_TABLES = [
    ("lut = {}", "lut"), ("lut = bytearray({})", "lut"), ("lut: list[int] = {}", "lut"), ("t = lut = {}", "t"),
    ("lut = t = {}", "lut"), ("class E:\n    lut = {}", "E.lut"), ("d = {{'lut': {}}}", "d['lut']"),
    ("class E:\n    def __init__(self):\n        self.lut = {}\ne = E()", "e.lut"), ("lut = [{}]", "lut[0]"),
]
PYTHON_ROUTES = [
    ("", "(@)"), ("a$ = @", "a$"), ("a$ = b$ = @", "b$"), ("a$ = [0, @]", "a$[1]"), ("a$ = 0, @", "a$[-1]"),
    ("a$ = {'k': @}", "a$.get('k')"), ("a$ = @ if N else None", "a$"), ("a$ = None or @", "a$"),
    ("def g$():\n    return @", "g$()"), ("def g$(x, t):\n    return t", "g$(0, @)"),
    ("def g$(x=0, u=None):\n    return u", "g$(u=@)"), ("for a$ in [@]: pass", "a$"), ("(a$ := @)", "a$"),
    ("box.a$ = @", "box.a$"),
]
PYTHON_ODD_ROUTES = [
    ("a$, b$ = @, 0", "a$"), ("a$ = lambda: @", "a$()"), ("a$ = []\na$.append(@)", "a$[0]"), ("a$ = {}\na$[1] = @", "a$[1]"),
    ("a$ = dict(k=@)", "a$['k']"), ("", "next(iter([@]))"), ("", "list([@])[0]"), ("", "[x for x in [@]][0]"),
    ("def g$(t=@):\n    return t", "g$()"), ("def g$(*t):\n    return t[0]", "g$(@)"), ("a$ = []\na$ += [@]", "a$[0]"),
    ("with nullcontext(@) as a$: pass", "a$"), ("def g$():\n    yield @", "next(g$())"), ("", "([@] * 2)[1]"),
    ("def g$():\n    global a$\n    a$ = @\ng$()", "a$"), ("match @:\n    case a$: pass", "a$"), ("", "[@][:][0]"),
    ("a$ = []\na$.extend([@])", "a$[0]"), ("", "[@].copy()[0]"), ("", "max([@])"), ("a$ = [*[@]]", "a$[0]"),
]
PYTHON_READS = [
    "send(@)", "send(@[0:3])", "k = @[1]; k += 1", "k = len(@)", "for k in @: send(k)", "k = list(@); k[0] = 9",
    "k = @[:]; k[0] = 9", "k = list((0, 0)); k[0] = @[1]", "k = @.index(0)", "send([x + 1 for x in @])", "send(bytes(@))",
    "k = 5 in @", 'send(f"{@[0]:02x} {N}")', "def h(t):\n    send(t[0])\nh(@)", "send(dict(N=1))",
]
PYTHON_WRITES = [
    "@[1] += 2", "@[0] = 9", "@[1:3] = [8, 9]", "@[0], @[1] = 8, 9", "k, @[2] = 8, 9", "[k, (@[2], j)] = 1, (8, 9)",
    "@.reverse()", "@.extend([1])", "@.append(1)", "@.insert(0, 9); k = 0", "k = @.pop(0)", "del @[0]", "del (@[0], @[1])",
    "k = @; k += bytes(1)", "k = @; k *= 2", "for @[0] in [9]: pass", "with nullcontext(9) as @[0]: pass",
    "k = @.reverse; k()", "type(@).reverse(@)", "operator.setitem(@, 0, 9)", "getattr(@, 'reverse')()",
    "k = @[0] = 9", "@.__setitem__(0, 9)", "def send_it(x, t):\n    t[0] = 9\nsend_it(0, @)", "[0 for @[0] in [9]]",
    "class P:\n    def write(self, t):\n        t.reverse()\nP().write(@)", "(lambda t: t.reverse())(@)",
    "class P:\n    def write(self, t):\n        t.reverse()\nP.write(0, @)", 'f"{@.pop()}"', "@[\n0] = \\\n9",
]
PYTHON_REBINDINGS = ["lut = lut[::-1]", "lut, k = lut[::-1], 0", "lut += bytes(1)", "lut = [x for x in lut[::-1]]",
                     "from other import *", "from other import lut", "for lut in [lut[::-1]]: pass", "exec('lut.reverse()')"]
PYTHON_BLOCKS = ["{}", "{}", "if N:\n{}", "if not N:\n    pass\nelse:\n{}", "for i in range(1):\n{}", "try:\n{}\nfinally:\n    pass"]
PYTHON_PRELUDE = "import operator\nfrom contextlib import nullcontext\nfrom other import send, box, const\n"
OTHER_PY = "N = K = 9\nlut = [9] * 153\ndef send(x): pass\ndef const(x): return x\ndef box(): pass\n"


def reach(rng, table, routes):
    steps = []
    for number in range(rng.choice((0, 0, 1, 1, 2, 3))):
        step, table = (part.replace("$", f"{number}$").replace("@", table) for part in rng.choice(routes))
        steps.append(step)
    return steps, table


def python_source(rng, is_plain):
    """Returns the source, and the expression for its table."""
    def in_block(code):
        block = rng.choice(PYTHON_BLOCKS)
        return code if block == "{}" or "import *" in code else block.format(textwrap.indent(code, "    "))

    fault = None if is_plain else rng.choice(("recount", "write", "write", "rebind"))
    form, name = rng.choice(PYTHON_TABLES[:3] if fault == "rebind" else PYTHON_TABLES)
    values = f"[N, {rng.randrange(250)}, N + {rng.randrange(99)},  # it's ]\n  0x{rng.randrange(256):x}] + [0] * 149"
    steps, table = reach(rng, name, PYTHON_ROUTES + PYTHON_ODD_ROUTES * (not is_plain))
    action = rng.choice({"write": PYTHON_WRITES, "rebind": PYTHON_REBINDINGS}.get(fault, PYTHON_READS))
    lines = [rng.choice(PYTHON_CONSTANTS),
             in_block(rng.choice(PYTHON_RECOUNTS)) if fault == "recount" else "",
             form.format(values), *(steps if fault != "recount" else []),
             in_block(action.replace("@", table)) if fault != "recount" else ""]
    return PYTHON_PRELUDE + "\n".join(lines).replace("$", "") + "\n", name


C_CONSTANTS = [
    "#define N$ 5", "#define M$ 2\n#define N$ (M$ + 3)", "enum { K$, N$ = 5 };", "static const unsigned char N$ = 200;",
    "int N$ = 5;", "#define N$ 1\n#undef N$\n#define N$ 5", "#ifndef N$\n#define N$ 5\n#endif",
    "#define M$\n#if 0\n#define N$ 1\n#elifdef M$\n#define N$ 5\n#else\n#define N$ 2\n#endif",
    "#define M$\n#if 0\n#define N$ 1\n#elifndef M$\n#define N$ 2\n#else\n#define N$ 5\n#endif",
    "#define N$ 5 // \\ \n#define N$ 9",
]
# With statements that run before the table is made. FAST comes from the compiler's command line.
C_RECOUNTS = [
    *(("int N$ = 5;", code) for code in (
        "N$++;", "--N$;", "N$ *= 2;", "N$ <<= 1;", "(N$) = 9;", "int k = N$ = 9;", "N$ = 9;", "int *p = &N$; *p = 9;",
        "memset(&N$, 0, 1);", "for (N$ = 0; N$ < 3; N$++) {}", "int N$ = abs(9);", "int k, N$ = abs(9);", "enum { N$ };",
        "enum { K$, N$ };", "static int N$;", "static int k, N$;", "if (1) N$ = 5 + abs(1); else N$ = 5;")),
    ("int N$ = 5;\n#define BUMP$(x) x++", "BUMP$(N$);"), ("int N$ = 5;\n#define BUMP$() N$ += 1", "BUMP$();"),
    ("int M$ = 4;", "M$++; int N$ = M$ + 1;"), ("int N$ = 5;\n#define JOIN$(a, b) a##b", "JOIN$(N, $) = 9;"),
    *((code, "") for code in (
        "const unsigned char M$ = 300;\n#define N$ M$ / 2", "const signed char M$ = 200;\n#define N$ (M$ > 9)",
        "const float M$ = 5;\n#define N$ M$ / 2 * 2", "const _Bool N$ = 5;", "#define N$ (-1 < 1u)",
        "#if 0\n#define N$ 1\n#elifdef FAST\n#define N$ 2\n#else\n#define N$ 3\n#endif",
        "#ifdef FAST\n#define M$ 1\n#endif\n#if M$\n#define N$ 1\n#else\n#define N$ 2\n#endif",
        "enum { M$ = 1 };\n#if M$\n#define N$ 1\n#else\n#define N$ 2\n#endif",
        "enum { N$ = 1 };\n#ifdef FAST\n#define N$ 2\n#endif", "enum { N$ = 1 };\n#define N$ 2\n#ifdef FAST\n#undef N$\n#endif",
        "const int N$ = 1\n#ifdef FAST\n+ 1\n#endif\n;", "#define N$ 1 ## 2", "#define TWICE$(x) 2 * x\n#define N$ TWICE$(3)",
        '#define N$ 1\n#pragma push_macro("N$")\n#undef N$\n#define N$ 2\n#pragma pop_macro("N$")',
        '#undef T\n#define T 1\n#include "other.h"\n#define N$ T', '#include "other.h"\n#ifndef T\n#define T 1\n#endif\n#define N$ T',
        '#undef T\n#include "other.h"\n#ifdef T\n#define N$ 1\n#else\n#define N$ 2\n#endif',
        "#define N$ [3] = 5", "#define N$ [0 ... 1] = 5", "#define N$ 'a'", "#define N$ sizeof(int)")),
]
C_ROUTES = [
    ("", "(@)"), ("", "((uint8_t *)@)"), ("", "(@ + 1)"), ("", "(&@[1])"), ("uint8_t *a$ = @;", "a$"),
    ("uint8_t *a$; a$ = @; a$++;", "a$"), ("uint8_t *a$ = 1 ? @ : 0;", "a$"), ("#define A$ @", "A$"),
]
C_ODD_ROUTES = [
    ("uint8_t *a$[] = { 0, @ };", "a$[1]"), ("struct { int n; uint8_t *p; } a$ = { 1, @ };", "a$.p"),
    ("struct { uint8_t *p; } a$ = { .p = @ }, *b$ = &a$;", "b$->p"), ("struct { uint8_t *p; } a$; a$.p = @;", "a$.p"),
    ("uint8_t *a$, *b$; a$ = b$ = @;", "a$"), ("uint8_t *a$, **b$ = &a$; *b$ = @;", "a$"), ("uint8_t *a$[1]; a$[0] = @;", "a$[0]"),
    ("#define A$() @", "A$()"), ("#define A$(x) (x)", "A$(@)"), ("", "same_fn(@)"), ("", "(0, @)"), ("", "(1 + @)"),
    ("long a$ = (long)@;", "((uint8_t *)a$)"), ("", "((uint8_t *)memchr(@, @[0], 1))"), ("uint8_t *a$;", "(a$ = @)"),
    ("uint8_t spare$[9];\n#ifdef FAST\n#define A$ @\n#else\n#define A$ spare$\n#endif", "A$"),
    ("uint8_t *b$ = @, **a$ = &b$;", "(*a$)"), ("uint8_t *b$ = 0, *a$ = @;", "a$"), ("", "((uint8_t *[]){ @ })[0]"),
]
C_READS = ["send(@, 3);", "send(&@[1], 1);", "uint8_t j[3]; j[0] = @[1];", "uint8_t j[3]; memcpy(j, @, 3); j[0]++;",
           "int j = *(@ + 1) * 2; j++;", "abs(@[0]);", "if (@[0] == 1) send(@, sizeof(@));", "total$(0, @);"]
C_WRITES = [
    "@[1] += 2;", "@[0] = 9;", "@[2]++;", "--@[2];", "*@ = 9;", "*(@ + 2) ^= 1;", "(@[0]) = 9;", "(*@)++;", "++*@;", "0[@] = 9;",
    "memset(@, 9, 2);", 'memcpy(@, "ab", 2);', 'memcpy(&@[1], "ab", 2);', 'sprintf((char *)@, "a");', "send_it$(0, @);",
    'sscanf("9", "%hhu", @ + 1);', "#define SEND$(t) t[0] = 9\nSEND$(@);", "#define POKE$() @[0] = 9\nPOKE$();",
    "#define INC$(x) ++x\nINC$(@[0]);", "void (*f)(int, uint8_t *) = send_it$; (*f)(0, @);", "*(uint16_t *)@ = 9;",
    "#define JOIN_$(a, b) a##b\nJOIN_$(lu, t$)[0] = 9;", "#ifdef FAST\n@[0] = 9;\n#endif", "uint8_t *w = @; *w++ = 9;",
    "int j = @[0] = 9;", "switch (1) { case 1: @[0] = 9; }", "if (0) ; else *@ = 9;", "if (1) *@ = 9;",
]
C_BLOCKS = ["{}", "if (1) {{\n{}\n}}", "for (int i = 0; i < 1; i++) {{\n{}\n}}", "do {{\n{}\n}} while (0);"]
C_FUNCTIONS = """static void send_it$(int n, uint8_t *to) { to[n] = 9; }
static uint8_t *same_fn(uint8_t *given) { return given; }
static int total$(int sum, uint8_t *from) { sum += *from++; return sum + from[0]; }
"""
OTHER_H = "#undef T\n#define T 9\n"


def c_source(rng, is_plain):
    """Its function run$ ends by handing the table to write_table."""
    fault = None if is_plain else rng.choice(("recount", "write", "write"))
    constant, before = rng.choice(C_RECOUNTS) if fault == "recount" else (rng.choice(C_CONSTANTS), "")
    table = f"uint8_t lut$[153] = {{ N$, {rng.randrange(256)}, /* }} */ 0{rng.randrange(256):o} }};"
    steps, way = reach(rng, "lut$", C_ROUTES + C_ODD_ROUTES * (fault == "write"))
    action = rng.choice(C_WRITES if fault == "write" else C_READS).replace("@", way)
    is_global = fault != "recount" and "#define N" in constant and rng.random() < .5
    return "\n".join([constant, C_FUNCTIONS, table * is_global, "void run$(void)\n{", before, table * (not is_global),
                      *steps, rng.choice(C_BLOCKS).format(action), "write_table(lut$);\n}\n"]).replace("same_fn", "same$")
