"""Writes a program that uses all that is public in a release's core, from Clang's syntax tree of its headers."""
import json
import re
import subprocess
import sys

PREAMBLE = """\
// Written by scripts/record-release. It is only compiled, and no line of it runs.
{includes}

#include <type_traits>
#include <utility>

#define ARG(...) std::declval<__VA_ARGS__>()
// The expression is valid, and gives what can be used as the released type.
#define GIVES(type, ...) static_assert(std::is_convertible_v<decltype(__VA_ARGS__), Unwrap<void type>::Type>)
#define VALID(...) static_assert(std::is_void_v<decltype(void(__VA_ARGS__))>)
template <class> struct Unwrap;
template <class T> struct Unwrap<void(T)> {{ using Type = T; }};
"""
NAMED = {"CXXRecordDecl", "EnumDecl", "TypeAliasDecl", "FunctionDecl", "VarDecl", "FunctionTemplateDecl",
         "ClassTemplateDecl", "TypeAliasTemplateDecl", "VarTemplateDecl", "ConceptDecl"}


def children(node, kind):
    return [each for each in node.get("inner", []) if each.get("kind") == kind]


def use(expression, result):
    return f"VALID({expression});" if result in ("void", "auto") else f"GIVES(({result}), {expression});"


def calls(function, callee):
    """With every argument, and without each that has a default."""
    parameters = children(function, "ParmVarDecl")
    arguments = [f"ARG({each['type']['qualType']})" for each in parameters]
    result = function["type"]["qualType"].split("(")[0].strip()
    for count in range(sum("init" not in each for each in parameters), len(parameters) + 1):
        yield use(f"{callee}({', '.join(arguments[:count])})", result)


def enumerators(node, name):
    return [f"VALID({name}::{each['name']});" for each in children(node, "EnumConstantDecl")]


def members(record, name):
    is_public, fields = record["tagUsed"] == "struct", []
    for node in record.get("inner", []):
        kind, member = node.get("kind"), node.get("name")
        if kind == "AccessSpecDecl":
            is_public = node["access"] == "public"
        elif not is_public or not member or node.get("isImplicit") or node.get("explicitlyDeleted"):
            continue
        elif kind in ("CXXRecordDecl", "EnumDecl", "TypeAliasDecl"):
            yield f"using {member} = {name}::{member};"
            yield from members(node, member) if node.get("completeDefinition") else enumerators(node, member)
        elif kind in ("FieldDecl", "VarDecl"):
            yield use(f"ARG({name}&).{member}", node["type"]["qualType"])
            fields += [f".{member} = ARG({node['type']['qualType']})"] if kind == "FieldDecl" else []
        elif kind == "CXXConstructorDecl":
            yield from calls(node, name)
        elif kind == "CXXMethodDecl" and node.get("storageClass") == "static":
            yield from calls(node, f"{name}::{member}")
        elif kind == "CXXMethodDecl":
            qualifiers = node["type"]["qualType"].rpartition(")")[2]
            owner = f"{'const ' * ('const' in qualifiers)}{name}{'&&' if '&&' in qualifiers else '&'}"
            yield from calls(node, f"ARG({owner}).{member}")
    if fields and record["definitionData"].get("isAggregate"):
        # Initializers depend on the fields' order.
        yield f"VALID({name}{{{', '.join(fields)}}});"


def uses(namespace, outer=""):
    """Pairs of a namespace and a line for it."""
    scope = outer + namespace["name"]
    for node in namespace.get("inner", []):
        kind, name = node.get("kind"), node.get("name")
        if kind == "NamespaceDecl" and name:
            yield from uses(node, scope + "::")
        elif kind in NAMED and name and not name.startswith("<") and "parentDeclContextId" not in node:
            # Each gets a namespace of its own, in which a class's nested names can be written as in the class.
            lines = [f"using ::{scope}::{name};"]
            if kind == "FunctionDecl":
                lines += calls(node, name)
            elif kind == "EnumDecl":
                lines += enumerators(node, name)
            elif node.get("completeDefinition"):
                lines += members(node, name)
            yield from ((f"{scope}::uses_{re.sub(r'[^A-Za-z0-9_]', '', name)}", line) for line in lines)


def record_core(source, work, release):
    (work / "ventgate").mkdir()
    (work / "ventgate/core").symlink_to(source / "core")
    includes = "\n".join(f"#include <ventgate/{path.relative_to(source)}>"
                         for path in sorted(source.glob("core/**/*.hpp")))
    flags = ["-std=c++20", "-fsyntax-only", "-I", work, "-x", "c++", "-"]
    dump = subprocess.run(["clang++-16", "-Xclang", "-ast-dump=json", "-Xclang", "-ast-dump-filter=ventgate", *flags],
                          input=includes, stdout=subprocess.PIPE, text=True, check=True).stdout
    groups = {}
    for tree in json.loads("[" + dump.replace("\n}\n{", "\n},\n{") + "]"):
        for scope, line in uses(tree) if tree["kind"] == "NamespaceDecl" else ():
            groups.setdefault(scope, {})[line] = None
    lines = PREAMBLE.format(includes=includes).splitlines()
    for scope, group in groups.items():
        lines += ["", f"namespace {scope} {{", *group, "}"]

    def errors():
        return subprocess.run(["g++", "-ftrack-macro-expansion=0", *flags], input="\n".join(lines),
                              capture_output=True, text=True).stderr

    # Some types cannot be written outside their class, or as Clang prints them.
    for number in sorted({int(each) for each in re.findall(r"^<stdin>:(\d+):\d+: error", errors(), re.MULTILINE)}):
        print(f"core: not covered: {lines[number - 1]}", file=sys.stderr)
        lines[number - 1] = f"// Not covered: {lines[number - 1]}"
    assert not (left := errors()), left
    (release / "core.cc").write_text("\n".join(lines) + "\n")
