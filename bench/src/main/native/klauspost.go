// Drives klauspost/reedsolomon for the coding benchmark. NativeCoder.java describes the arguments and the dialogue.
package main

import (
	"fmt"
	"hash/crc32"
	"os"
	"runtime"
	"strconv"
	"syscall"
	"unsafe"

	"github.com/klauspost/reedsolomon"
)

const gap = 320
const threadCPUClock = 3

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func argument(index int) int {
	value, err := strconv.Atoi(os.Args[index])
	check(err)
	return value
}

func cpuNanos() int64 {
	var now syscall.Timespec
	syscall.Syscall(syscall.SYS_CLOCK_GETTIME, threadCPUClock, uintptr(unsafe.Pointer(&now)), 0)
	return now.Nano()
}

func main() {
	runtime.LockOSThread()
	data, parity, size, lost := argument(1), argument(2), argument(3), argument(4)
	coder, err := reedsolomon.New(data, parity, reedsolomon.WithMaxGoroutines(1))
	check(err)
	all := make([]byte, (data+parity)*(size+gap))
	shards := make([][]byte, data+parity)
	noise := uint32(1)
	for slot := range shards {
		shards[slot] = all[slot*(size+gap):][:size:size]
		for at := range shards[slot] {
			noise = noise*1664525 + 1013904223
			shards[slot][at] = byte(noise >> 24)
		}
	}
	check(coder.Encode(shards))

	outputs := shards[data:]
	if lost > 0 {
		outputs = shards[:lost]
	}
	if lost > data {
		outputs = shards[:data]
	}
	whole := append([][]byte{}, shards...)
	var calls int
	for _, err := fmt.Scan(&calls); err == nil; _, err = fmt.Scan(&calls) {
		for _, shard := range outputs {
			copy(shard, make([]byte, size))
		}
		start := cpuNanos()
		for ; calls > 0; calls-- {
			if lost == 0 {
				check(coder.Encode(shards))
				continue
			}
			// An empty slice counts as missing, and its memory is used again.
			for slot := range shards[:lost] {
				shards[slot] = shards[slot][:0]
			}
			check(coder.ReconstructData(shards))
		}
		nanos := cpuNanos() - start
		crc := uint32(0)
		for _, shard := range whole {
			crc = crc32.Update(crc, crc32.IEEETable, shard)
		}
		fmt.Println(nanos, crc)
	}
}
