"""The tool-info module through which BenchExec runs psqc."""

import json
import math

from benchexec import result
from benchexec.tools.template import BaseTool2

FAILURES: dict[str, str] = {
    "assert": result.RESULT_FALSE_REACH,
    "overflow": result.RESULT_FALSE_OVERFLOW,
    "termination": result.RESULT_FALSE_TERMINATION,
    "bounds": result.RESULT_FALSE_DEREF,
    "pointer": result.RESULT_FALSE_DEREF,
    "leak": result.RESULT_FALSE_MEMTRACK,
}


class Tool(BaseTool2):
    """psqc, a model checker that compiles programs to sequential circuits."""

    def name(self) -> str:
        return "psqc"

    def executable(self, tool_locator: BaseTool2.ToolLocator) -> str:
        return str(tool_locator.find_executable("psqc"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="psqc"))

    def cmdline(
        self,
        executable: str,
        options: list[str],
        task: BaseTool2.Task,
        rlimits: BaseTool2.ResourceLimits,
    ) -> list[str]:
        flags = ["--json"]
        if task.property_file:
            flags += ["--property", task.property_file]
        if isinstance(task.options, dict) and "data_model" in task.options:
            flags += ["--data-model", task.options["data_model"]]
        if rlimits.memory:
            flags += ["--memory-limit", str(math.ceil(rlimits.memory * 0.9 / 2**20))]
        # Of two values for one flag the last counts, so the user's come last.
        return [executable, *flags, *options, "--", *task.input_files]

    def determine_result(self, run: BaseTool2.Run) -> str:
        lines = [line for line in run.output if line.startswith('{"verdict"')]
        try:
            report = json.loads(lines[-1])
        except (IndexError, ValueError):
            return str(result.RESULT_ERROR)
        verdict = report["verdict"]
        if verdict in ("proved", "vacuous"):
            return str(result.RESULT_TRUE_PROP)
        if verdict == "violated":
            failure = report["counterexample"]
            if failure["file"].endswith(".java"):
                return str(result.RESULT_FALSE_PROP)
            if failure["check"] == "pointer" and "freed" in failure["message"]:
                return str(result.RESULT_FALSE_FREE)
            return FAILURES.get(failure["check"], result.RESULT_FALSE_PROP)
        if verdict == "error":
            return str(result.RESULT_ERROR)
        return str(result.RESULT_UNKNOWN)
