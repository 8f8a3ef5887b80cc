package main

import (
	"fmt"
	"slices"
)

// x86 is AVX2 with FMA (8 lanes) or AVX-512 (16 lanes).
type x86 struct{ width int }

func (t x86) name() string   { return map[int]string{8: "AVX2", 16: "AVX512"}[t.width] }
func (t x86) lanes() int     { return t.width }
func (t x86) registers() int { return 2 * t.width }

func (t x86) kernels() []kernel {
	if t.width == batchLanes {
		return kernels
	}
	return slices.Concat(kernels, narrowKernels)
}

func (x86) overwritable(in *instruction) []*value {
	if in.op == opMulAdd || in.op == opMulSub {
		return []*value{in.src[2], in.src[0]}
	}
	return in.src
}

var (
	x86Pointers  = [...]string{"AX", "BX", "DX", "SI", "DI", "R10", "R11", "R12"}
	x86Inserts   = map[int]string{8: "VINSERTF128", 16: "VINSERTF32X4"}
	x86Mnemonics = map[op]string{
		opAdd: "VADDPS", opSub: "VSUBPS", opMul: "VMULPS", opMin: "VMINPS", opMax: "VMAXPS",
		opAnd: "VANDPS", opXor: "VXORPS", opAddInt: "VPADDD", opMulInt: "VPMULLD",
		opShiftLeft: "VPSLLD", opShiftRight: "VPSRLD", opShiftRightSigned: "VPSRAD",
		opToFloat: "VCVTDQ2PS", opToInt: "VCVTTPS2DQ", opZipLow: "VUNPCKLPS", opZipHigh: "VUNPCKHPS",
		opShiftRightBy: "VPSRLVD", opWeigh: "VPMADDWD",
		opLookUp: "VPERMPS", opBroadcast: "VBROADCASTSS", opMove: "VMOVUPS",
	}
)

func (x86) enter(w *writer, p *program) {
	for i, argument := range p.arguments {
		w.op("MOVQ", fmt.Sprintf("%s+%d(FP)", argument.name, pointerBytes*i), x86Pointers[i])
	}
	w.op("LEAQ", "·wide(SB)", x86Pointers[p.constants.index])
	w.op("MOVL", framesArgument(p), "CX")
	if p.second != nil {
		w.op("XORL", "R8", "R8") // a bit for each pass, the last in bit 0
	}
}

func (x86) advance(w *writer, p *program, passes int) {
	for i, argument := range p.arguments {
		if argument.advance != 0 {
			w.op("ADDQ", fmt.Sprint("$", passes*argument.advance), x86Pointers[i])
		}
	}
}

func (x86) countDown(w *writer, frames int, condition, label string) {
	w.op("SUBL", fmt.Sprint("$", frames), "CX")
	w.op("J"+condition, label)
}

func (x86) branchOnMarks(w *writer, some bool, label string) {
	w.op("TESTQ", "R8", "R8")
	w.op(map[bool]string{true: "JNE", false: "JEQ"}[some], label)
}

func (x86) backToMark(w *writer, p *program) {
	w.op("TZCNTQ", "R8", "CX")
	w.op("SHRQ", "CX", "R8")
	w.op("SHRQ", "$1", "R8")
	w.op("INCQ", "CX")
	w.op("SHLQ", fmt.Sprint("$", p.log2VectorBytes()), "CX")
	for i, argument := range p.arguments {
		if argument.advance != 0 {
			w.op("SUBQ", "CX", x86Pointers[i])
		}
	}
}

func (x86) leave(w *writer) {
	w.op("VZEROUPPER")
	w.op("RET")
}

func (t x86) emit(w *writer, p *program, in *instruction) {
	// Go's assembler lists the operands last to first.
	var operands []string
	for _, v := range slices.Backward(slices.Concat([]*value{in.dst}, in.src)) {
		operands = append(operands, t.operand(p, v))
	}
	withImmediate := func(n int) []string { return slices.Insert(operands, 0, fmt.Sprint("$", n)) }
	switch in.op {
	case opMulAdd, opMulSub:
		mulAddX86(w, in, operands[2], operands[1], operands[0], operands[3])
	case opMark:
		w.op("XORL", "R9", "R9")
		if t.width == 8 {
			w.op("VPCMPEQD", operands...)
			w.op("VTESTPS", operands[2], operands[2])
		} else {
			w.op("VPCMPEQD", operands[0], operands[1], "K1")
			w.op("KORTESTW", "K1", "K1")
		}
		w.op("SETNE", "R9")
		w.op("LEAQ", "(R9)(R8*2)", "R8")
	case opIndex:
		w.op("MOVL", operands[0], "R9")
		w.op("LEAQ", operands[1]+"(R9*4)", x86Pointers[in.dst.memory.base.index])
	case opClamp:
		w.op("VRANGEPS", withImmediate(2)...) // the lesser magnitude, with the sign of a
	case opShiftLeft, opShiftRight, opShiftRightSigned:
		w.op(x86Mnemonics[in.op], withImmediate(in.shift)...)
	case opEvenLanes, opOddLanes:
		w.op("VSHUFPS", withImmediate([...]int{0x88, 0xDD}[in.op-opEvenLanes])...)
	case opFetch:
		quad, taps := fmt.Sprint("X", in.dst.register), fmt.Sprintf("%s(R9*%d)", operands[2], 1<<in.shift)
		w.op("MOVL", operands[1], "R9")
		w.op("VMOVQ", taps, quad)
		w.op("MOVL", operands[0], "R9")
		w.op("VMOVHPS", taps, quad, quad)
	case opFetchQuad:
		w.op("MOVL", t.operand(p, in.src[1]), "R9")
		if taps := t.operand(p, in.src[0]) + "(R9*4)"; in.shift == 0 {
			w.op("VMOVUPS", taps, fmt.Sprint("X", in.dst.register))
		} else {
			w.op(x86Inserts[t.width], fmt.Sprint("$", in.shift), taps, operands[0], operands[3])
		}
	case opInsertQuad:
		operands[0] = fmt.Sprint("X", in.src[1].register)
		w.op(x86Inserts[t.width], withImmediate(in.shift)...)
	case opEvenQuads, opOddQuads:
		if t.width == 8 {
			w.op("VPERM2F128", withImmediate([...]int{0x20, 0x31}[in.op-opEvenQuads])...)
		} else {
			w.op("VSHUFF32X4", withImmediate([...]int{0x88, 0xDD}[in.op-opEvenQuads])...)
		}
	default:
		w.op(x86Mnemonics[in.op], operands...)
	}
}

// mulAddX86 picks the form of FMA whose overwritten operand is already the destination.
func mulAddX86(w *writer, in *instruction, a, b, c, dst string) {
	name := map[op]string{opMulAdd: "VFMADD", opMulSub: "VFNMADD"}[in.op]
	switch {
	case dst == c:
		w.op(name+"231PS", b, a, dst)
	case dst == a && in.src[1].memory == nil:
		w.op(name+"213PS", c, b, dst)
	case dst == a && in.src[2].memory == nil:
		w.op(name+"132PS", b, c, dst)
	case dst == a || dst == b:
		panic("a multiply-add would overwrite its own operand")
	default:
		w.op("VMOVUPS", c, dst)
		w.op(name+"231PS", b, a, dst)
	}
}

func (t x86) operand(p *program, v *value) string {
	switch {
	case v.memory == nil:
		return fmt.Sprint(map[int]string{8: "Y", 16: "Z"}[t.width], v.register)
	case v.memory.base == nil:
		return framesArgument(p)
	default:
		return fmt.Sprintf("%s(%s)", v.memory.offset, x86Pointers[v.memory.base.index])
	}
}
