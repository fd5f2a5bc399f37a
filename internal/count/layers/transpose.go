package layers

// lanes is how many states are worked on at once: one for each bit of a word.
const lanes = 64

// block is a square of bits.
type block [lanes]uint64

// swap exchanges the bits of b under the mask with those of a that lie so much higher.
func swap(a, b uint64, shift uint, mask uint64) (_, _ uint64) {
	differ := (a>>shift ^ b) & mask
	return a ^ differ<<shift, b ^ differ
}

// transpose mirrors the square in its diagonal. Each pass does three of the six rounds
// of swaps, on eight words that stay in registers.
func (x *block) transpose() {
	const m32, m16, m8 = 0x00000000ffffffff, 0x0000ffff0000ffff, 0x00ff00ff00ff00ff
	const m4, m2, m1 = 0x0f0f0f0f0f0f0f0f, 0x3333333333333333, 0x5555555555555555
	for i := range 8 {
		a, e := swap(x[i], x[i+32], 32, m32)
		b, f := swap(x[i+8], x[i+40], 32, m32)
		c, g := swap(x[i+16], x[i+48], 32, m32)
		d, h := swap(x[i+24], x[i+56], 32, m32)
		a, c = swap(a, c, 16, m16)
		b, d = swap(b, d, 16, m16)
		e, g = swap(e, g, 16, m16)
		f, h = swap(f, h, 16, m16)
		x[i], x[i+8] = swap(a, b, 8, m8)
		x[i+16], x[i+24] = swap(c, d, 8, m8)
		x[i+32], x[i+40] = swap(e, f, 8, m8)
		x[i+48], x[i+56] = swap(g, h, 8, m8)
	}
	for i := 0; i <= lanes-8; i += 8 {
		a, e := swap(x[i], x[i+4], 4, m4)
		b, f := swap(x[i+1], x[i+5], 4, m4)
		c, g := swap(x[i+2], x[i+6], 4, m4)
		d, h := swap(x[i+3], x[i+7], 4, m4)
		a, c = swap(a, c, 2, m2)
		b, d = swap(b, d, 2, m2)
		e, g = swap(e, g, 2, m2)
		f, h = swap(f, h, 2, m2)
		x[i], x[i+1] = swap(a, b, 1, m1)
		x[i+2], x[i+3] = swap(c, d, 1, m1)
		x[i+4], x[i+5] = swap(e, f, 1, m1)
		x[i+6], x[i+7] = swap(g, h, 1, m1)
	}
}
