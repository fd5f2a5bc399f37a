package boxfile

import "bytes"

// Begins reports whether the first line that is neither blank nor a box
// file's comment is a box file's version or attributes.
func Begins(head []byte) bool {
	for line := range bytes.FieldsFuncSeq(head, func(c rune) bool { return c == '\n' || c == '\r' }) {
		if line = bytes.ToLower(bytes.TrimSpace(line)); len(line) > 0 && line[0] != '#' {
			return bytes.HasPrefix(line, []byte("geosat")) || bytes.HasPrefix(line, []byte("attributes"))
		}
	}
	return false
}
