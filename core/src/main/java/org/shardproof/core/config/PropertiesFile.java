package org.shardproof.core.config;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.TextFiles;

/** Reads a properties file. Java drops or reinterprets a lone backslash, which would silently change a password or a path. */
public final class PropertiesFile {
    private static final Pattern COMMENT = Pattern.compile("\\s*[#!]");
    private static final Pattern ASSIGNMENT = Pattern.compile("\\s*[a-z]+(?:\\.[a-z]+){1,5}\\s*=");
    private static final Pattern ESCAPE = Pattern.compile("\\\\(u\\p{XDigit}{4}|.|$)", Pattern.DOTALL);

    private PropertiesFile() {}

    public static Map<String, String> read(Path file) {
        String text = TextFiles.read(file);
        checkEscapes(file, text.lines().toList());
        Properties properties = new Properties();
        try {
            properties.load(new StringReader(text));
        } catch (IOException | IllegalArgumentException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS, file + " is not a properties file: " + e.getMessage(), e);
        }
        Map<String, String> values = new TreeMap<>();
        properties
                .stringPropertyNames()
                .forEach(key -> values.put(key, properties.getProperty(key).strip()));
        return values;
    }

    /** An error quotes nothing of the line, which may hold a password. */
    private static void checkEscapes(Path file, List<String> lines) {
        boolean continued = false;
        for (int index = 0; index < lines.size(); index++) {
            if (!continued && COMMENT.matcher(lines.get(index)).lookingAt()) {
                continue;
            }
            continued = false;
            String next = index + 1 < lines.size() ? lines.get(index + 1) : "";
            for (Matcher escape = ESCAPE.matcher(lines.get(index)); escape.find(); ) {
                String escaped = escape.group(1);
                continued = escaped.isEmpty();
                boolean meant = continued
                        ? !next.isBlank() && !ASSIGNMENT.matcher(next).lookingAt()
                        : escaped.matches("u.{4}|[\\\\ :=#!]");
                if (!meant) {
                    throw new ShardproofException(
                            ErrorCode.INVALID_PARAMETERS,
                            file + ", line " + (index + 1) + ": the backslash in column " + (escape.start() + 1)
                                    + " would be read as an escape; write \\\\ for a backslash, or / in a path");
                }
            }
        }
    }
}
