package feature

import (
	"bufio"
	"io"
	"strings"
)

// ReadText returns all the text of a file, with each line ended by LF alone.
func ReadText(r io.Reader, name string) (string, error) {
	var all strings.Builder
	if buffered, ok := r.(*bufio.Reader); ok {
		all.Grow(buffered.Buffered())
	}
	_, err := io.Copy(&all, io.LimitReader(r, MaxBytes+1))
	text := all.String()
	if strings.Contains(text, "\r") {
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	}
	switch {
	case err != nil:
		return "", Place{name, 1 + strings.Count(text, "\n")}.Errorf("%w", err)
	case all.Len() > MaxBytes:
		return "", Place{name, 1 + strings.Count(text, "\n")}.Errorf("the text is longer than the limit of %d bytes", MaxBytes)
	}
	return text, nil
}

// Opening calls tell with the start of a file's head, and with all of it only if tell was
// not sure. Most files show their format at once, and so are spared a copy.
func Opening(head []byte, tell func(start string) (sure bool)) {
	const enough = 1 << 10
	if len(head) <= enough || !tell(string(head[:enough])) {
		tell(string(head))
	}
}
