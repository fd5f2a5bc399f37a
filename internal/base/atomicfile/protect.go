package atomicfile

import (
	"fmt"
	"io/fs"
	"os"
	"sync"
)

type input struct {
	name string
	info fs.FileInfo
}

var protected struct {
	sync.Mutex
	inputs []input
}

// Protect makes [Write] refuse a file for the rest of the process, under
// any path or link. name is for messages. Devices and pipes lose nothing by
// being written, and are left out.
func Protect(info fs.FileInfo, name string) {
	if info.Mode().IsRegular() {
		protected.Lock()
		defer protected.Unlock()
		protected.inputs = append(protected.inputs, input{name, info})
	}
}

func checkUnprotected(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return nil // There is nothing to lose, or writing will fail too.
	}
	protected.Lock()
	defer protected.Unlock()
	for _, in := range protected.inputs {
		if os.SameFile(info, in.info) {
			return fmt.Errorf("cannot write %s: that would overwrite an input (%s); choose another name", path, in.name)
		}
	}
	return nil
}
