package org.shardproof.core.config;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeInfo;

/** What a deployment hosts. Each node's folder is {@code nodes/NAME} beside the configuration file. */
public record HostConfig(
        Path directory,
        String url,
        String operatorId,
        String failureDomain,
        List<String> ledgerUrls,
        PublicKey ledgerKey,
        Map<String, Role> nodes,
        Settings settings,
        @Nullable URI webhook,
        @Nullable DatabaseServer database,
        String adminUrl) {
    /** Where the ledger keeps its tables, if not in its folder. {@code trusted} is as for {@link #trustedIn}. */
    public record DatabaseServer(String url, String user, String password, Path trusted) {
        @Override
        public String toString() {
            return url.replaceFirst("\\?.*", "");
        }
    }

    private static final String FORMAT = "1";
    public static final String OVERRIDES = "settings.properties";
    private static final Map<String, Role> NODE_KEYS =
            Map.of("ledger", Role.LEDGER, "blobbers", Role.BLOBBER, "validators", Role.VALIDATOR);
    private static final Set<String> OTHER_KEYS = Set.of(
            "format",
            "url",
            "operator",
            "failure.domain",
            "ledger.url",
            "ledger.key",
            "pace",
            "admin.url",
            "alerts.webhook",
            "database.url",
            "database.user",
            "database.password");

    /** Reads the file, then {@code settings.properties} beside it if there is one; {@code external} has the last word. */
    public static HostConfig read(Path file, Function<String, Optional<String>> external) {
        Path directory = DurableFiles.parentOf(file);
        Map<String, String> values = load(file);
        if (Files.exists(directory.resolve(OVERRIDES))) {
            values.putAll(load(directory.resolve(OVERRIDES)));
        }
        knownKeys().forEach(key -> external.apply(key).ifPresent(value -> values.put(key, value.strip())));
        UnaryOperator<String> required = key -> {
            String value = values.getOrDefault(key, "");
            expect(!value.isEmpty(), file + " lacks " + key);
            return value;
        };
        expect(values.containsKey("format"), file + " lacks format");
        String pace = values.getOrDefault("pace", "normal");
        expect(pace.equals("normal") || pace.equals("fast"), "pace is normal or fast, not \"" + pace + "\"");
        return new HostConfig(
                directory,
                required.apply("url"),
                required.apply("operator"),
                values.getOrDefault("failure.domain", ""),
                ledgerUrls(required.apply("ledger.url")),
                new PublicKey(required.apply("ledger.key")),
                nodes(values),
                new Settings(pace.equals("fast"), overrides(values)),
                webhook(values),
                database(values, directory),
                values.getOrDefault("admin.url", ""));
    }

    /** Checks the user's own file, so that a mistake in it costs no start of the server. */
    public static void checkOverrides(Path directory) {
        if (Files.exists(directory.resolve(OVERRIDES))) {
            Map<String, String> values = load(directory.resolve(OVERRIDES));
            overrides(values);
            webhook(values);
            Optional.ofNullable(values.get("ledger.url")).ifPresent(HostConfig::ledgerUrls);
            database(values, directory);
        }
    }

    /** Refuses to move a server whose present address the user's own file names, since that file has the last word. */
    public static void checkNotPinned(Path directory, String url) {
        Path file = directory.resolve(OVERRIDES);
        Map<String, String> values = Files.exists(file) ? load(file) : Map.of();
        for (String key : List.of("url", "ledger.url")) {
            expect(
                    !values.containsKey(key) || !ledgerUrls(values.get(key)).contains(ledgerUrl(key, url)),
                    file + " has the present address in " + key + "; change it there first");
        }
    }

    /** {@code source} is where the key was found. */
    public static void checkKnown(String key, Object source) {
        if (knownKeys().noneMatch(key::equals)) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS,
                    source + " has an unknown setting: " + key
                            + knownKeys()
                                    .max(Comparator.comparingLong(known -> similarity(known, key)))
                                    .filter(known -> 2 * similarity(known, key) > key.length())
                                    .map(known -> "; did you mean " + known + "?")
                                    .orElse(""));
        }
    }

    /** The authorities that this host trusts, if not the JDK's. */
    public static Path trustedIn(Path directory) {
        return directory.resolve("tls").resolve("trusted.pem");
    }

    /**
     * A server's address stands for that of the ledger on it. A ledger has no login, so a user and password are left out,
     * and thus never stored or printed. {@code what} names the address in an error.
     */
    public static String ledgerUrl(String what, String typed) {
        URI given = Urls.withoutUser(Urls.parse(what, typed.strip().replaceFirst("/+$", "")));
        return given + (given.getPath().isEmpty() ? "/nodes/ledger" : "");
    }

    /** Pairs of letters in common, less the difference in length. */
    private static long similarity(String known, String typed) {
        return IntStream.range(1, typed.length())
                        .filter(at ->
                                known.contains(typed.substring(at - 1, at + 1).toLowerCase(Locale.ROOT)))
                        .count()
                - Math.abs(known.length() - typed.length()) / 2;
    }

    private static List<String> ledgerUrls(String typed) {
        return Arrays.stream(typed.split(",", -1))
                .map(url -> ledgerUrl("each ledger.url", url))
                .distinct()
                .toList();
    }

    private static @Nullable URI webhook(Map<String, String> values) {
        String url = values.getOrDefault("alerts.webhook", "");
        return url.isEmpty() ? null : Urls.parse("alerts.webhook", url);
    }

    private static @Nullable DatabaseServer database(Map<String, String> values, Path directory) {
        String url = values.getOrDefault("database.url", "");
        expect(
                url.matches("jdbc:postgresql://[^/?]*/[^/?]*(\\?.*)?")
                        || values.keySet().stream().noneMatch(key -> key.startsWith("database.")),
                "database.url must be such as jdbc:postgresql://host/shardproof");
        // The driver would take them for part of the host's name, and print them.
        expect(
                !url.matches("[^?]*@.*"),
                "database.url cannot hold user:password@; set database.user and database.password");
        return url.isEmpty()
                ? null
                : new DatabaseServer(
                        url,
                        values.getOrDefault("database.user", ""),
                        values.getOrDefault("database.password", ""),
                        trustedIn(directory));
    }

    private static Map<String, String> load(Path file) {
        Map<String, String> values = PropertiesFile.read(file);
        // Only in a password may quotes around the value be part of it.
        values.replaceAll((key, value) ->
                key.equals("database.password") ? value : value.replaceFirst("^([\"'])([^\"']*)\\1$", "$2"));
        ShardproofException.require(
                values.getOrDefault("format", FORMAT).equals(FORMAT),
                ErrorCode.UNSUPPORTED_FORMAT,
                file + " is in format " + values.get("format") + "; this version reads format " + FORMAT);
        values.keySet().forEach(key -> checkKnown(key, file));
        return values;
    }

    private static Stream<String> knownKeys() {
        return Stream.of(
                        OTHER_KEYS.stream(),
                        NODE_KEYS.keySet().stream(),
                        Arrays.stream(Setting.values()).map(Setting::key))
                .flatMap(keys -> keys);
    }

    private static Map<String, Role> nodes(Map<String, String> values) {
        Map<String, Role> nodes = new LinkedHashMap<>();
        NODE_KEYS.entrySet().stream().sorted(Map.Entry.comparingByValue()).forEach(key -> {
            for (String name : Arrays.stream(
                            values.getOrDefault(key.getKey(), "").split(",", -1))
                    .map(String::strip)
                    .filter(name -> !name.isEmpty())
                    .toList()) {
                expect(NodeInfo.NAME.matcher(name).matches(), key.getKey() + " has an invalid node name: " + name);
                expect(nodes.put(name, key.getValue()) == null, "two nodes are named " + name);
            }
        });
        return nodes;
    }

    private static Map<Setting, Long> overrides(Map<String, String> values) {
        Map<Setting, Long> overrides = new EnumMap<>(Setting.class);
        for (Setting setting : Setting.values()) {
            String value = values.get(setting.key());
            if (value != null) {
                overrides.put(setting, SettingValues.parse(setting, value));
            }
        }
        return overrides;
    }

    private static void expect(boolean condition, String otherwise) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, otherwise);
    }
}
