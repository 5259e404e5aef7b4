"""Finds anything in a SPIR-V module that a real GPU may compute differently from the CPU.

lavapipe neither fuses nor approximates much, so comparing its bytes would not show these.
"""
import re
import subprocess

# Exact, but only where the driver may not fuse or reorder them.
MUST_BE_DECORATED = {"OpFAdd", "OpFSub", "OpFMul", "OpFNegate"}

# Anything not named here is refused, so a new operation needs a look at the Vulkan specification's
# table of precision. OpSDiv and OpSMod are exact for the non-negative numbers that kernels give.
EXACT = set("""
    OpCapability OpExtInstImport OpMemoryModel OpEntryPoint OpExecutionMode OpDecorate
    OpMemberDecorate OpUndef OpVariable OpLoad OpStore OpAccessChain OpCopyObject OpCopyLogical
    OpSource OpSourceExtension OpName OpMemberName OpFunction OpFunctionParameter OpFunctionCall
    OpFunctionEnd OpReturn OpReturnValue OpUnreachable OpLabel OpBranch OpBranchConditional OpSwitch
    OpLoopMerge OpSelectionMerge OpPhi OpSelect OpControlBarrier OpMemoryBarrier
    OpCompositeConstruct OpCompositeExtract OpCompositeInsert OpVectorShuffle
    OpIAdd OpISub OpIMul OpSNegate OpSDiv OpSMod OpUDiv OpUMod OpIAddCarry OpUMulExtended
    OpNot OpBitwiseAnd OpBitwiseOr OpBitwiseXor OpShiftLeftLogical OpShiftRightLogical
    OpShiftRightArithmetic OpBitFieldUExtract OpBitCount OpBitcast OpConvertSToF OpConvertFToS
    OpLogicalAnd OpLogicalOr OpLogicalNot OpLogicalEqual OpLogicalNotEqual OpIEqual OpINotEqual
    OpSLessThan OpSLessThanEqual OpSGreaterThan OpSGreaterThanEqual OpULessThan OpFOrdLessThan
    OpFOrdGreaterThan
""".split())
EXACT_EXTENDED = {"FMin", "FMax", "SMin", "SMax", "SClamp", "RoundEven", "Floor", "FindUMsb"}
HARMLESS_DECORATIONS = {"NoContraction", "BuiltIn", "Block", "Offset", "ArrayStride", "Binding",
                        "DescriptorSet", "Restrict", "NonWritable", "NonReadable"}


def faults(path):
    text = subprocess.run(["spirv-dis", "--raw-id", "--no-header", "--no-indent", path],
                          capture_output=True, text=True, check=True).stdout
    decorated = set(re.findall(r"OpDecorate (%\d+) NoContraction", text))
    found = []
    for line in text.splitlines():
        result, _, instruction = line.rpartition(" = ")
        operation, *operands = instruction.split()
        if operation in MUST_BE_DECORATED:
            exact = result in decorated
        elif operation == "OpExtInst":
            exact = operands[2] in EXACT_EXTENDED
        elif operation == "OpDecorate":
            exact = operands[1] in HARMLESS_DECORATIONS
        elif operation == "OpTypeFloat":
            exact = operands == ["32"]
        else:
            exact = operation in EXACT or operation.startswith(("OpType", "OpConstant"))
        if not exact:
            found.append(line)
    return found
