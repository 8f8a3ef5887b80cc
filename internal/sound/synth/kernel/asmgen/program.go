package main

import (
	"fmt"
	"math/bits"
)

// op is a vector operation that every target has.
type op int

const (
	opAdd op = iota
	opSub
	opMul
	opMulAdd // a × b + c
	opMulSub // c − a × b
	opMin
	opMax
	opClamp  // a within ±b; only AVX-512 has it
	opLookUp // the lanes of b that the low bits of a name; only AVX-512 has it
	opAnd
	opXor
	opAddInt
	opMulInt
	opShiftLeft
	opShiftRight
	opShiftRightSigned
	opShiftRightBy // by the counts in b
	opWeigh        // multiplies the signed 16-bit halves of a and b, and adds the two products
	opToFloat
	opToInt
	opZipLow    // interleaves the low halves of each four lanes
	opZipHigh   // and the high halves
	opEvenQuads // the even groups of four lanes of a, then of b
	opOddQuads
	opEvenLanes // within each four lanes, the even ones of a, then of b
	opOddLanes
	opFetch      // into the first four lanes, eight bytes from each of two places, which are shifted left and added to a
	opInsertQuad // a with the first four lanes of b as one of its groups of four; NEON has no need of it
	opFetchQuad  // into one group of four lanes, from a place b, counted in 32 bits from a; the other groups are those of c
	opBroadcast
	opIndex // sets a pointer to a plus some floats, whose count is at b
	opMark  // notes whether a equals b in any lane, for revisit
	opMove  // from a register or memory, to a register or memory
)

// value is a vector, in a register or in memory.
type value struct {
	register int      // set by allocate
	memory   *address // nil once the value has a register
	steady   bool     // in memory, but the same throughout the loop, so worth a spare register
}

// address is an offset, in the assembler's syntax, from a pointer. With no pointer it is the
// kernel's argument that counts frames.
type address struct {
	base   *pointer
	offset string
}

// pointer is an argument of a kernel, or the table of constants.
type pointer struct {
	name    string
	index   int // which general register holds it
	advance int // bytes to move on after each pass of the loop
}

type instruction struct {
	op     op
	dst    *value
	src    []*value
	shift  int
	counts bool // see countFrames
}

// program is a kernel: straight code before, within and after one loop over frames.
type program struct {
	lanes         int // in a register
	usedLanes     int // of a batch
	framesPerPass int
	arguments     []*pointer
	constants     *pointer

	indexed int // how many more pointers the kernel has made

	setup, loop, finish []*instruction
	bulk                []*instruction // see unrolled
	bulkPasses          int
	writing             *[]*instruction

	second *program // runs afterwards, over the passes that were marked
}

func newProgram(lanes int, arguments []string) *program {
	p := &program{lanes: lanes, usedLanes: batchLanes, framesPerPass: lanes, constants: &pointer{index: len(arguments)}}
	for i, name := range arguments {
		p.arguments = append(p.arguments, &pointer{name: name, index: i})
	}
	p.writing = &p.setup
	return p
}

func (p *program) log2VectorBytes() int { return bits.TrailingZeros(uint(p.lanes * floatBytes)) }

// each records the loop's body. What follows runs once, after the loop.
func (p *program) each(body func()) {
	p.writing = &p.loop
	body()
	p.writing = &p.finish
}

// mark picks the present pass for revisit if a equals b in some lane. There may be 64 passes.
func (p *program) mark(a, b *value) { p.do(opMark, a, b) }

// revisit records a second loop, which runs only where the first left a mark. A branch in the first
// loop would do the same, but would often be mispredicted.
func (p *program) revisit(body func(*program)) {
	p.second = &program{lanes: p.lanes, arguments: p.arguments, constants: p.constants}
	p.second.each(func() { body(p.second) })
}

// do records an operation. Only its first operand must be in a register.
func (p *program) do(o op, src ...*value) *value {
	in := &instruction{op: o, dst: new(value), src: src}
	*p.writing = append(*p.writing, in)
	return in.dst
}

func (p *program) last() *instruction { return (*p.writing)[len(*p.writing)-1] }

func (p *program) add(a, b *value) *value       { return p.do(opAdd, a, b) }
func (p *program) sub(a, b *value) *value       { return p.do(opSub, a, b) }
func (p *program) mul(a, b *value) *value       { return p.do(opMul, a, b) }
func (p *program) mulAdd(a, b, c *value) *value { return p.do(opMulAdd, a, b, c) }
func (p *program) mulSub(a, b, c *value) *value { return p.do(opMulSub, a, b, c) }
func (p *program) addInt(a, b *value) *value    { return p.do(opAddInt, a, b) }
func (p *program) load(from *value) *value      { return p.do(opMove, from) }

func (p *program) shift(o op, a *value, bits int) *value {
	result := p.do(o, a)
	p.last().shift = bits
	return result
}

// set gives a new value to memory, or to a register that is carried from pass to pass.
func (p *program) set(target, v *value) {
	if target.memory == nil && len(*p.writing) > 0 && p.last().dst == v {
		p.last().dst = target
		return
	}
	p.do(opMove, v)
	p.last().dst = target
}

// broadcast fills a register with one field of the kernel's first argument.
func (p *program) broadcast(field string) *value {
	return p.do(opBroadcast, p.arguments[0].at("%s", field))
}

// frames fills a register with the number of frames to process.
func (p *program) frames() *value {
	return p.do(opBroadcast, &value{memory: &address{}})
}

// constant names a vector in the kernel package's table of constants.
func (p *program) constant(field string) *value {
	return p.constants.steadyAt("constants_%s", field)
}

// index returns a pointer that is some floats on from another. Their count is in memory.
func (p *program) index(base *pointer, count *value) *pointer {
	p.indexed++
	indexed := &pointer{index: p.constants.index + p.indexed}
	p.do(opIndex, base.at("0"), count)
	p.last().dst = indexed.at("0")
	return indexed
}

// at names the vector at an offset.
func (ptr *pointer) at(format string, args ...any) *value {
	return &value{memory: &address{ptr, fmt.Sprintf(format, args...)}}
}

// steadyAt names a vector that the kernel never changes.
func (ptr *pointer) steadyAt(format string, args ...any) *value {
	v := ptr.at(format, args...)
	v.steady = true
	return v
}

// stream makes an argument a row of samples, and names those of the present pass.
func (p *program) stream(argument int) *value {
	p.arguments[argument].advance = floatBytes * p.lanes
	return p.arguments[argument].at("0")
}
