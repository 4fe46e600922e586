"""Evaluates terms in Coq, with the compiled proofs of the folder that PROOFS names."""
import ast
import os
import pathlib
import re
import subprocess
import tempfile


def in_coq(term):
    if isinstance(term, list):
        return "[" + "; ".join(map(in_coq, term)) + "]"
    return "(" + " ".join(map(in_coq, term)) + ")" if isinstance(term, tuple) else str(term)


def from_coq(text):
    """Constructors and pairs become tuples, and lists stay lists."""
    tokens = re.sub(r"[A-Za-z]\w*", lambda word: {"true": "True", "false": "False"}.get(word[0], f"'{word[0]}'"), text)
    tokens = re.sub(r"(?<=[\w'\])])\s+(?=[\w'\[(])", ", ", tokens.replace(";", ","))
    return ast.literal_eval(tokens)


def evaluated(preamble, terms):
    """The value of each, as Coq prints it."""
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "Cases.v")
        path.write_text(f"{preamble}\nSet Printing Depth 1000000.\n"
                        + "".join(f"Eval vm_compute in {in_coq(term)}.\n" for term in terms))
        output = subprocess.run(["coqc", "-q", "-noglob", "-Q", os.environ["PROOFS"], "Ssar", path],
                                stdout=subprocess.PIPE, text=True, check=True).stdout
    return re.findall(r"(?s)= (.*?)\n\s+: ", output)
