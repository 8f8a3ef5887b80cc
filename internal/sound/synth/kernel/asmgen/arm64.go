package main

import (
	"fmt"
	"slices"
)

// neon is the 128-bit vector unit of every arm64 processor.
type neon struct{}

func (neon) name() string { return "NEON" }
func (neon) lanes() int   { return 4 }

// NEON takes no operand from memory, so two registers are kept back for loading them.
const neonScratch, neonAccumulator = 30, 31

func (neon) registers() int { return neonScratch }

func (neon) kernels() []kernel { return slices.Concat(kernels, narrowKernels) }

func (neon) overwritable(in *instruction) []*value {
	if in.op == opMulAdd || in.op == opMulSub {
		return in.src[2:]
	}
	return in.src
}

// These are only steps of other operations.
const opNegate, opMulLowHalf, opMulHighHalf op = -1, -2, -3

// neonEncodings holds the instructions, most of which Go's assembler has no name for.
// Registers go in bits 0 (destination), 5 and 16.
var neonEncodings = map[op]struct {
	name string
	bits uint32
}{
	opAdd: {"fadd", 0x4E20D400}, opSub: {"fsub", 0x4EA0D400}, opMul: {"fmul", 0x6E20DC00},
	opMulAdd: {"fmla", 0x4E20CC00}, opMin: {"fmin", 0x4EA0F400}, opMax: {"fmax", 0x4E20F400},
	opAnd: {"and", 0x4E201C00}, opXor: {"eor", 0x6E201C00}, opAddInt: {"add", 0x4EA08400}, opMulInt: {"mul", 0x4EA09C00},
	opShiftLeft: {"shl", 0x4F005400}, opShiftRight: {"ushr", 0x6F000400}, opShiftRightSigned: {"sshr", 0x4F000400},
	opToFloat: {"scvtf", 0x4E21D800}, opToInt: {"fcvtzs", 0x4EA1B800},
	opZipLow: {"zip1", 0x4E803800}, opZipHigh: {"zip2", 0x4E807800}, opMark: {"cmeq", 0x6EA08C00},
	opMulSub: {"fmls", 0x4EA0CC00}, opShiftRightBy: {"ushl", 0x6EA04400}, opNegate: {"neg", 0x6EA0B800},
	opMulLowHalf: {"smull", 0x0E60C000}, opMulHighHalf: {"smull2", 0x4E60C000}, opWeigh: {"addp", 0x4EA0BC00},
	opEvenLanes: {"uzp1", 0x4E801800}, opOddLanes: {"uzp2", 0x4E805800},
}

func (neon) enter(w *writer, p *program) {
	for i, argument := range p.arguments {
		w.op("MOVD", fmt.Sprintf("%s+%d(FP)", argument.name, pointerBytes*i), fmt.Sprint("R", i))
	}
	w.op("MOVD", "$·wide(SB)", fmt.Sprint("R", p.constants.index))
	w.op("MOVWU", framesArgument(p), "R8")
	if p.second != nil {
		w.op("MOVD", "ZR", "R10") // a bit for each pass, the last in bit 0
	}
}

func (neon) advance(w *writer, p *program, passes int) {
	for i, argument := range p.arguments {
		if argument.advance != 0 {
			w.op("ADD", fmt.Sprint("$", passes*argument.advance), fmt.Sprint("R", i))
		}
	}
}

func (neon) countDown(w *writer, frames int, condition, label string) {
	w.op("SUBS", fmt.Sprint("$", frames), "R8")
	w.op("B"+condition, label)
}

func (neon) branchOnMarks(w *writer, some bool, label string) {
	w.op(map[bool]string{true: "CBNZ", false: "CBZ"}[some], "R10", label)
}

func (neon) backToMark(w *writer, p *program) {
	w.op("RBIT", "R10", "R9")
	w.op("CLZ", "R9", "R9")
	w.op("LSR", "R9", "R10")
	w.op("LSR", "$1", "R10")
	w.op("ADD", "$1", "R9")
	for i, argument := range p.arguments {
		if argument.advance != 0 {
			w.op("SUB", fmt.Sprint("R9<<", p.log2VectorBytes()), fmt.Sprint("R", i))
		}
	}
}

func (neon) leave(w *writer) { w.op("RET") }

func (t neon) emit(w *writer, p *program, in *instruction) {
	dst, a := in.dst.register, in.src[0].register
	switch in.op {
	case opMove:
		t.move(w, in.dst, in.src[0])
	case opBroadcast:
		from := framesArgument(p)
		if in.src[0].memory.base != nil {
			from = neonAddress(in.src[0])
		}
		w.op("FMOVS", from, fmt.Sprint("F", dst))
		w.op("VDUP", fmt.Sprintf("V%d.S[0]", dst), fmt.Sprintf("V%d.S4", dst))
	case opMark:
		encode(w, in.op, dst, a, in.src[1].register, fmt.Sprint(", v", in.src[1].register))
		w.op("WORD", fmt.Sprintf("$0x%08X // umaxv s%d, v%[2]d", 0x6EB0A800|dst<<5|dst, dst))
		w.op("FMOVS", fmt.Sprint("F", dst), "R9")
		w.op("LSRW", "$31", "R9")
		w.op("ADD", "R10<<1", "R9", "R10")
	case opIndex:
		w.op("MOVWU", neonAddress(in.src[1]), "R9")
		w.op("ADD", "R9<<2", fmt.Sprint("R", in.src[0].memory.base.index), fmt.Sprint("R", in.dst.memory.base.index))
	case opFetch:
		points := fmt.Sprint("R", in.src[0].memory.base.index)
		for half, place := range in.src[1:] {
			w.op("MOVWU", neonAddress(place), "R9")
			if w.op("ADD", fmt.Sprint("R9<<", in.shift), points, "R9"); half == 0 {
				w.op("FMOVD", "(R9)", fmt.Sprint("F", dst))
			} else {
				w.op("VLD1", "(R9)", fmt.Sprintf("V%d.D[1]", dst))
			}
		}
	case opFetchQuad:
		w.op("MOVWU", neonAddress(in.src[1]), "R9")
		w.op("ADD", "R9<<2", fmt.Sprint("R", in.src[0].memory.base.index), "R9")
		w.op("FMOVQ", "(R9)", fmt.Sprint("F", dst))
	case opShiftRightBy:
		encode(w, opNegate, neonScratch, t.loaded(w, in.src[1]), 0, "")
		encode(w, in.op, dst, a, neonScratch, fmt.Sprint(", v", neonScratch))
	case opWeigh:
		b := t.loaded(w, in.src[1])
		encode(w, opMulLowHalf, neonAccumulator, a, b, fmt.Sprint(", v", b))
		encode(w, opMulHighHalf, neonScratch, a, b, fmt.Sprint(", v", b))
		encode(w, in.op, dst, neonAccumulator, neonScratch, fmt.Sprint(", v", neonScratch))
	case opMulAdd, opMulSub:
		t.mulAdd(w, in)
	case opToFloat, opToInt:
		encode(w, in.op, dst, t.loaded(w, in.src[0]), 0, "")
	case opShiftLeft:
		encode(w, in.op, dst, a, 32+in.shift, fmt.Sprint(", #", in.shift))
	case opShiftRight, opShiftRightSigned:
		encode(w, in.op, dst, a, 64-in.shift, fmt.Sprint(", #", in.shift))
	default:
		b := t.loaded(w, in.src[1])
		encode(w, in.op, dst, a, b, fmt.Sprint(", v", b))
	}
}

func encode(w *writer, o op, dst, a, third int, comment string) {
	e := neonEncodings[o]
	w.op("WORD", fmt.Sprintf("$0x%08X // %s v%d, v%d%s", e.bits|uint32(third<<16|a<<5|dst), e.name, dst, a, comment))
}

// mulAdd builds on FMLA, which can only add to its destination.
func (t neon) mulAdd(w *writer, in *instruction) {
	a, b := in.src[0].register, t.loaded(w, in.src[1])
	sum := in.dst
	if sum.register == a || sum.register == b {
		sum = &value{register: neonAccumulator}
	}
	t.move(w, sum, in.src[2])
	encode(w, in.op, sum.register, a, b, fmt.Sprint(", v", b))
	t.move(w, in.dst, sum)
}

func (t neon) loaded(w *writer, v *value) int {
	if v.memory == nil {
		return v.register
	}
	t.move(w, &value{register: neonScratch}, v)
	return neonScratch
}

func (neon) move(w *writer, to, from *value) {
	switch {
	case from.memory != nil:
		w.op("FMOVQ", neonAddress(from), fmt.Sprint("F", to.register))
	case to.memory != nil:
		w.op("FMOVQ", fmt.Sprint("F", from.register), neonAddress(to))
	case to.register != from.register:
		w.op("VMOV", fmt.Sprintf("V%d.B16", from.register), fmt.Sprintf("V%d.B16", to.register))
	}
}

func neonAddress(v *value) string {
	return fmt.Sprintf("(%s)(R%d)", v.memory.offset, v.memory.base.index)
}
