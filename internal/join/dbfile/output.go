package dbfile

import (
	"context"
	"encoding/binary"
	"io"
	"slices"
)

// output writes arrays one after another, and keeps their blocks' checksums.
type output struct {
	w       io.Writer
	err     error // the first
	written uint64
	sums    []uint32
	array   extent   // the one being written
	block   []uint32 // the part of it that is not yet out
}

func (o *output) write(data []byte) {
	if o.err == nil {
		_, o.err = o.w.Write(data)
	}
	o.written += uint64(len(data))
}

// failure returns why the writing should stop, if it should.
func (o *output) failure(ctx context.Context) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return o.err
}

// add appends a word to the current array.
func (o *output) add(word uint32) {
	if o.block = append(o.block, word); len(o.block) == blockWords {
		o.flush()
	}
}

func (o *output) flush() {
	o.writeBlock(o.block)
	o.block = o.block[:0]
}

func (o *output) writeBlock(words []uint32) {
	if o.array.words == 0 {
		o.array = extent{offset: o.written, firstSum: uint32(len(o.sums))}
	}
	o.array.words += uint32(len(words))
	o.sums = append(o.sums, checksum(bytesOf(words)))
	o.write(bytesOf(words))
}

// end ends the current array.
func (o *output) end() (array extent) {
	if len(o.block) > 0 {
		o.flush()
	}
	array, o.array = o.array, extent{}
	return array
}

// whole writes an array at once.
func (o *output) whole(words []uint32) extent {
	for block := range slices.Chunk(words, blockWords) {
		o.writeBlock(block)
	}
	return o.end()
}

// finish writes the checksums, the catalog and the trailer.
func (o *output) finish(k *catalog) {
	k.sums, k.salt = extent{offset: o.written, words: uint32(len(o.sums))}, checksum(bytesOf(o.sums))
	for i := range o.sums {
		o.sums[i] ^= k.salt
	}
	o.write(bytesOf(o.sums))
	c := coder{version: version}
	c.catalog(k)
	tail := binary.LittleEndian.AppendUint64(c.data, o.written)
	o.write(binary.LittleEndian.AppendUint32(tail, checksum(tail)))
}
