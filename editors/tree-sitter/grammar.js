// rat's syntax, for highlighting, indentation and text objects. It decides nothing about meaning.
// After a change, run `make grammar` to write src/ again.

const KEYWORDS = `as break case each else function if in inf lazy let list loop mutable my nan
  return std switch sys update use usr when`.split(/\s+/);
const COMPARISON = choice("==", "<>", "<", "<=", ">", ">=");
const PRECEDENCE = { or: 1, and: 2, compare: 3, sum: 4, product: 5, prefix: 6, power: 7, call: 8 };
const DECIMAL = /[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?/;
const REST_OF_LINE = /[^\r\n]*/;

/** Any number of `item`, with `,` between them and perhaps after the last. */
const commaSeparated = (item) => seq(repeat(seq(item, ",")), optional(item));

/**
 * Any number of statements or arms. Unlike rat, this does without the `;` between them: it is
 * typed last, and error recovery would lose the blocks that are being indented until then.
 */
const sequence = (item) => repeat(seq(item, optional(";")));

/** `operator` between two of `operand`. */
const infix = (operand, operator) =>
  seq(field("left", operand), field("operator", operator), field("right", operand));

/** The start of a comment with this tag. It outranks a plain comment, which is longer. */
const tag = ($, name) => alias(token(prec(1, seq(/#+[ \t]*/, name, /[ \t]/))), $.tag);

export default grammar({
  name: "rat",

  extras: ($) => [/[ \t\r\n]/, $.comment],
  word: ($) => $.identifier,
  reserved: { global: () => KEYWORDS },

  rules: {
    source_file: ($) => sequence($._statement),

    block: ($) => seq("{", sequence($._statement), "}"),

    _statement: ($) =>
      choice(
        $._expression,
        $.assignment,
        $.break_statement,
        $.return_statement,
        $.loop_statement,
        $.each_statement,
        $.use_statement,
        $.function_statement,
      ),

    assignment: ($) =>
      seq(
        choice("let", "mutable", "update"),
        field("name", $.identifier),
        "=",
        optional("lazy"),
        field("value", $._expression),
      ),

    break_statement: () => "break",

    return_statement: ($) => prec.right(seq("return", optional($._expression))),

    loop_statement: ($) => seq("loop", field("body", $.block)),

    each_statement: ($) =>
      seq(
        "each",
        field("name", $.identifier),
        "in",
        field("items", $._expression),
        field("body", $.block),
      ),

    use_statement: ($) =>
      seq(
        "use",
        $.folder,
        field("name", $.identifier),
        optional(seq("as", field("alias", $.identifier))),
      ),

    folder: () => choice("sys", "std", "usr", "my"),

    function_statement: ($) => seq("function", optional(field("name", $.identifier)), $.parameters),

    parameters: ($) =>
      seq(
        "(",
        optional(seq(repeat(seq($.parameter, ",")), choice($.parameter, $.rest_parameter))),
        ")",
      ),

    parameter: ($) => seq(optional("lazy"), $.identifier),

    rest_parameter: () => seq(optional("lazy"), "..."),

    // Comparisons do not chain, so their operands are a level of their own: `_arithmetic`.
    _expression: ($) => choice($._arithmetic, $.comparison_expression, $.logical_expression),

    logical_expression: ($) =>
      choice(
        prec.left(PRECEDENCE.or, infix($._expression, "||")),
        prec.left(PRECEDENCE.and, infix($._expression, "&&")),
      ),

    comparison_expression: ($) => prec(PRECEDENCE.compare, infix($._arithmetic, COMPARISON)),

    _arithmetic: ($) =>
      choice(
        $.binary_expression,
        $.unary_expression,
        $.number,
        $.text,
        $.identifier,
        $.list_expression,
        $.parenthesized_expression,
        $.call_expression,
        $.if_expression,
        $.when_expression,
        $.case_expression,
        $.switch_expression,
      ),

    binary_expression: ($) =>
      choice(
        prec.left(PRECEDENCE.sum, infix($._arithmetic, choice("+", "-"))),
        prec.left(PRECEDENCE.product, infix($._arithmetic, choice("*", "/"))),
        prec.right(PRECEDENCE.power, infix($._arithmetic, "^")),
      ),

    unary_expression: ($) =>
      prec(
        PRECEDENCE.prefix,
        seq(field("operator", choice("+", "-", "!")), field("operand", $._arithmetic)),
      ),

    list_expression: ($) => seq("list", "[", commaSeparated($._expression), "]"),

    parenthesized_expression: ($) => seq("(", $._expression, ")"),

    call_expression: ($) =>
      prec(
        PRECEDENCE.call,
        seq(field("function", choice($.identifier, $.parenthesized_expression)), $.arguments),
      ),

    arguments: ($) => seq("(", commaSeparated($._expression), ")"),

    if_expression: ($) =>
      seq("if", field("condition", $._expression), field("body", $.block), optional($.else_clause)),

    when_expression: ($) => seq("when", $.arms, optional($.else_clause)),

    case_expression: ($) =>
      seq("case", field("subject", $._expression), $.arms, optional($.else_clause)),

    switch_expression: ($) =>
      seq(
        "switch",
        field("test", choice(COMPARISON, $.parenthesized_expression)),
        field("subject", $._expression),
        $.arms,
        optional($.else_clause),
      ),

    else_clause: ($) => seq("else", $.block),

    arms: ($) => seq("{", sequence($.arm), "}"),

    arm: ($) =>
      seq(field("guard", $._expression), "=>", field("body", choice($.block, $._statement))),

    // A ratio such as `2/3` is one token.
    number: () => choice(token(seq(DECIMAL, optional(seq("/", DECIMAL)))), "inf", "nan"),

    text: () => /'[^'\r\n]*'/,

    identifier: () => /[A-Za-z][A-Za-z0-9_?]*/,

    comment: ($) =>
      choice(
        token(seq("#", REST_OF_LINE)),
        seq(tag($, "@example"), alias($._tag_body, $.code)),
        seq(tag($, "@property"), alias($._tag_body, $.code)),
        seq(tag($, "@type"), alias($._tag_body, $.signature)),
      ),

    _tag_body: () => token.immediate(prec(2, REST_OF_LINE)),
  },
});
