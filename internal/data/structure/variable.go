package structure

import (
	"encoding/binary"
	"fmt"
)

// A descriptor word stands before a variable record, and before a block of them. Its first two bytes
// are the size, with the word itself, and the others are zero.
const descriptorSize = 4

// descriptor returns the size that the word at the start of data gives, or 0 if it is no such word.
func descriptor(data []byte, ofBlock bool) int {
	const extended = 1 << 31 // a large block's size takes the rest of the word
	word := binary.BigEndian.Uint32(data)
	size := int(word >> 16)
	if ofBlock && word&extended != 0 {
		size = int(word &^ extended)
	} else if word&0xFFFF != 0 {
		return 0
	}
	if size < descriptorSize || ofBlock && size < 2*descriptorSize {
		return 0
	}
	return size
}

// describedAs counts the descriptors of records, or of blocks of records, that lead from each to the
// next through all of data. It is 0 if they do not. Unless data is whole, the last may lead past it.
func describedAs(data []byte, whole, blocks bool) (count int) {
	for len(data) >= descriptorSize {
		size := descriptor(data, blocks)
		if size == 0 || whole && size > len(data) {
			return 0
		}
		if blocks && describedAs(data[descriptorSize:min(size, len(data))], size <= len(data), false) == 0 {
			return 0
		}
		data = data[min(size, len(data)):]
		count++
	}
	if whole && len(data) > 0 {
		return 0
	}
	return count
}

// startsWithBlock reports whether the first descriptor is that of a block: records fill it exactly.
func startsWithBlock(data []byte) bool {
	if len(data) < descriptorSize {
		return false
	}
	size := descriptor(data, true)
	return size > 0 && describedAs(data[descriptorSize:min(size, len(data))], size <= len(data), false) > 0
}

// startFixed refuses variable records, unless they all have the structure's length.
func (r *Reader) startFixed(data []byte) error {
	if describedAs(data, r.ended, false) < 2 && describedAs(data, r.ended, true) == 0 {
		return nil
	}
	for length := r.structure.RecordLength; len(data) >= descriptorSize; data = data[min(length, len(data)):] {
		if descriptor(data, false) != length {
			return fmt.Errorf("%s: each record starts with a descriptor word that gives its length; add the option Records Variable, "+
				`or records = "variable" to a structure file, and leave the word out of the layout`, r.structure.Dataset)
		}
	}
	return nil
}

func (r *Reader) variableRecord(data []byte) (record span, size int, err error) {
	const advice = "check that the records are variable, and were transferred in binary with their descriptor words"
	newBlock := r.blocked && r.blockLeft == 0
	start, left := 0, r.blockLeft
	if newBlock {
		start = descriptorSize
	}
	if len(data) < start+descriptorSize {
		return record, 0, r.cutShort("the file ends inside its descriptor word")
	}
	if newBlock {
		left = descriptor(data, true) - descriptorSize
	}
	word := data[start:][:descriptorSize]
	length := descriptor(word, false)
	switch {
	case left < 0:
		return record, 0, r.errorf("the bytes % X are not the descriptor word of a block; %s", data[:descriptorSize], advice)
	case length == 0 && 1 <= word[2] && word[2] <= 3 && word[3] == 0:
		return record, 0, r.errorf("the descriptor word % X is that of a spanned record; copy the data set to RECFM=VB first", word)
	case length == 0:
		return record, 0, r.errorf("the bytes % X are not a descriptor word; %s", word, advice)
	case r.blocked && length > left:
		return record, 0, r.errorf("its descriptor word gives %d bytes, but its block has only %d left", length, left)
	case start+length > len(data):
		return record, 0, r.cutShort(fmt.Sprintf("its descriptor word gives %d bytes, but the file ends after %d", length, len(data)-start))
	}
	if r.blocked {
		r.blockLeft = left - length
	}
	return span{start + descriptorSize, start + length}, start + length, nil
}

// cutShort returns an error if there is no more to read.
func (r *Reader) cutShort(fault string) error {
	if !r.ended {
		return nil
	}
	return r.errorf("%s; it may be cut short, or the records may not be variable", fault)
}
