/* The lexer, for re2c. It keeps no state: each call reads one token. */
#include "lang/token.h"

static vfl_token token(vfl_token_kind kind, const char *text, const unsigned char *end) {
  return (vfl_token){.kind = kind, .length = (int)((const char *)end - text), .text = text};
}

vfl_token vfl_scan(const char *text) {
  const unsigned char *cursor = (const unsigned char *)text;
  const unsigned char *marker = cursor;
  /*!re2c
    re2c:define:YYCTYPE = "unsigned char";
    re2c:define:YYCURSOR = cursor;
    re2c:define:YYMARKER = marker;
    re2c:yyfill:enable = 0;

    no_break_space = "\xC2\xA0";
    space = ([ \t\n\v\f] | no_break_space)+;
    comment = "/" "*" ([^*\x00] | "*"+ [^/*\x00])* "*"+ "/";
    digits = [0-9]+;
    number = (digits ("." digits?)? | "." digits) ([eEdD] [+-]? digits)?;
    string = ["] ([^"\\\x00] | [\\] [^\x00])* ["];
    sign = [-+/*%^'!=<>&|?:;,.#()[\]{}] | [-+/*!=<>] "=" | "." [/*] "="?
         | "++" | "--" | "<<" | ">>" | "&&" | "||" | "...";

    [\x00]                  { return token(VFL_TOKEN_END, text, cursor - 1); }
    space | comment         { return token(VFL_TOKEN_SPACE, text, cursor); }
    "//" [^\n\x00]*         { return token(VFL_TOKEN_LINE_COMMENT, text, cursor); }
    [A-Za-z_] [A-Za-z0-9_]* { return token(VFL_TOKEN_NAME, text, cursor); }
    digits                  { return token(VFL_TOKEN_INT, text, cursor); }
    number                  { return token(VFL_TOKEN_REAL, text, cursor); }
    number "i"              { return token(VFL_TOKEN_IMAGINARY, text, cursor); }
    string                  { return token(VFL_TOKEN_STRING, text, cursor); }
    sign                    { return token(VFL_TOKEN_SIGN, text, cursor); }
    ["]                     { return token(VFL_TOKEN_OPEN_STRING, text, cursor); }
    "/" "*"                 { return token(VFL_TOKEN_OPEN_COMMENT, text, cursor); }
    [\xC2-\xF4] [\x80-\xBF]+ { return token(VFL_TOKEN_STRAY, text, cursor); }
    *                       { return token(VFL_TOKEN_STRAY, text, cursor); }
  */
}
