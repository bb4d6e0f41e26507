//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// compareSDPA times "pep sdp solve" and CSDP on each SDPA file of a folder whose name matches.
func (b *bench) compareSDPA(folder string, filter *regexp.Regexp) error {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return err
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	fmt.Println("| Problem | pep | CSDP | Ratio |\n|---|--:|--:|--:|")
	for _, entry := range entries {
		name, isSDPA := strings.CutSuffix(entry.Name(), ".dat-s")
		if !isSDPA || !filter.MatchString(name) {
			continue
		}
		file := filepath.Join(folder, entry.Name())
		ours, err := b.median(b.pep(), command{"sdp", "solve", file})
		if err != nil {
			return err
		}
		theirs, err := b.median("csdp", command{file})
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %v | %v | %.2g |\n", name, ours, theirs, theirs.elapsed.Seconds()/ours.elapsed.Seconds())
	}
	return nil
}
