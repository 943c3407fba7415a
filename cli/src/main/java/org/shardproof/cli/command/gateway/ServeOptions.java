package org.shardproof.cli.command.gateway;

import static java.util.Objects.requireNonNullElse;

import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.home.Home;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Urls;
import org.shardproof.gateway.Listener;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A mixin that says where the gateway listens, and where others reach it. */
final class ServeOptions {
    static final int DEFAULT_PORT = 9500;

    private static final int LAST_PORT = 65_534;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--port",
            paramLabel = "P",
            description = "Serve S3 on port P, and the file browser on P+1 (default 9500). 0 takes any that are free.")
    private int port = DEFAULT_PORT;

    @Option(
            names = "--listen",
            paramLabel = "IP",
            description = "Bind to this address (default 127.0.0.1). Any other needs TLS.")
    private String listen = "127.0.0.1";

    @Option(
            names = "--tls-cert",
            paramLabel = "FILE",
            description = "Use TLS, with this PEM certificate (default beyond loopback: tls/server.pem in the home).")
    private @Nullable Path certificate;

    @Option(
            names = "--tls-key",
            paramLabel = "FILE",
            description = "The certificate's key (default: tls/server.key in the home).")
    private @Nullable Path key;

    @Option(names = "--s3-url", paramLabel = "URL", description = "The address at which others reach S3.")
    private String s3Url = "";

    @Option(
            names = "--browser-url",
            paramLabel = "URL",
            description = "The address at which others reach the file browser. Links begin with it.")
    private String browserUrl = "";

    int s3Port() {
        require(port >= 0 && port <= LAST_PORT, "--port is from 0 to " + LAST_PORT);
        return port;
    }

    int browserPort() {
        return port == 0 ? 0 : port + 1;
    }

    /** Empty unless it was given, as for the next. */
    String s3Url() {
        return origin("--s3-url", s3Url);
    }

    String browserUrl() {
        String url = origin("--browser-url", browserUrl);
        require(
                url.isEmpty() || !url.equals(s3Url()),
                "--s3-url and --browser-url must differ, or a stored page could run as the file browser");
        return url;
    }

    Listener listener(Home home) {
        InetAddress address = address();
        if (address.isLoopbackAddress() && certificate == null && key == null) {
            return new Listener(address, null);
        }
        require(
                certificate != null || Files.exists(home.certificate()),
                "this needs a certificate for TLS: give --tls-cert and --tls-key, or put one in " + home.certificate());
        return Listener.withTls(
                address,
                requireNonNullElse(certificate, home.certificate()),
                requireNonNullElse(key, home.certificateKey()));
    }

    private InetAddress address() {
        try {
            return InetAddress.getByName(listen.strip());
        } catch (UnknownHostException e) {
            throw new ParameterException(
                    command.commandLine(), "--listen takes an address of this machine, such as 0.0.0.0", e);
        }
    }

    private String origin(String option, String typed) {
        if (typed.isEmpty()) {
            return "";
        }
        try {
            URI url = Urls.parse(option, typed);
            String origin = url.getScheme() + "://" + url.getHost() + (url.getPort() < 0 ? "" : ":" + url.getPort());
            require(
                    List.of(origin, origin + "/").contains(url.toString()),
                    option + " takes only a scheme, a host and a port, such as " + origin);
            return origin.toLowerCase(Locale.ROOT).replaceFirst("^(https:.*):443$|^(http:.*):80$", "$1$2");
        } catch (ShardproofException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
    }

    private void require(boolean condition, String rule) {
        if (!condition) {
            throw new ParameterException(command.commandLine(), rule);
        }
    }
}
