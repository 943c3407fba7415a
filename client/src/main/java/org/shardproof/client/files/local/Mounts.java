package org.shardproof.client.files.local;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.core.tree.RawNames;

/** The machine's mounted file systems, by their real paths. Only this table shows a bind mount within one file system. */
record Mounts(Map<String, String> types) {
    private static final Pattern ESCAPE = Pattern.compile("\\\\([0-3][0-7]{2})");

    /** Their files are the kernel's answers, and some never end. */
    private static final Set<String> KERNEL = Set.of("proc", "sysfs", "devtmpfs");

    /** Empty where there is no such table, as on macOS. */
    static Mounts read() {
        Map<String, String> types = new HashMap<>();
        Path table = FileSystems.getDefault().getPath("/proc/self/mounts");
        try {
            for (String line : RawNames.text(Files.readAllBytes(table)).split("\n", -1)) {
                String[] fields = line.split(" ", -1);
                if (fields.length > 2) {
                    types.put(
                            ESCAPE.matcher(fields[1])
                                    .replaceAll(octal -> Matcher.quoteReplacement(
                                            Character.toString(Integer.parseInt(octal.group(1), 8)))),
                            fields[2]);
                }
            }
            return new Mounts(types);
        } catch (IOException e) {
            return new Mounts(Map.of());
        }
    }

    boolean has(Path directory) {
        return types.containsKey(LocalPaths.text(directory));
    }

    boolean isKernels(Path directory) {
        return KERNEL.contains(types.getOrDefault(LocalPaths.text(directory), ""));
    }
}
