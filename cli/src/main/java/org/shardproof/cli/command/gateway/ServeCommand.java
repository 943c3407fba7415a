package org.shardproof.cli.command.gateway;

import java.net.URI;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Storage;
import org.shardproof.client.volume.live.SharedVolume;
import org.shardproof.gateway.Gateway;
import org.shardproof.gateway.Listener;
import org.shardproof.gateway.browser.AllocationVolume;
import org.shardproof.gateway.browser.FileBrowser;
import org.shardproof.gateway.keys.AccessKey;
import org.shardproof.gateway.keys.AccessKeys;
import org.shardproof.gateway.s3.S3Handler;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(name = "serve", description = "Serve your files over S3 and in a file browser, until it is stopped.")
public final class ServeCommand implements Runnable {
    /** The keys are null with {@code --hide-keys}. */
    record Report(
            String s3Url,
            String browserUrl,
            @Nullable String accessKey,
            @Nullable String secretKey) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Mixin
    private ServeOptions options;

    @Option(names = "--hide-keys", description = "Print no key, for when the output goes to a log.")
    private boolean hideKeys;

    @Override
    public void run() {
        int port = options.s3Port();
        String s3Url = options.s3Url();
        String browserUrl = options.browserUrl();
        Listener listener = options.listener(context.home());
        try (StopSignal stop = new StopSignal();
                NetworkClient client = context.connectToRead()) {
            Storage storage = client.storageToRead();
            GatewayHome home = GatewayHome.of(context, storage);
            try (SharedVolume volume = storage.live();
                    Gateway gateway = new Gateway(listener)) {
                gateway.metrics().watch(volume);
                AccessKeys keys = home.keys();
                Clock clock = Clock.systemUTC();
                List<String> domains =
                        s3Url.isEmpty() ? List.of() : List.of(URI.create(s3Url).getHost());
                URI s3 = gateway.serve("s3", port, new S3Handler(volume, keys, gateway, clock, domains));
                URI browser = gateway.serve(
                        "browser",
                        options.browserPort(),
                        new FileBrowser(
                                new AllocationVolume(storage, volume),
                                keys,
                                home.links(),
                                gateway.uploads(),
                                browserUrl,
                                clock));
                announce(
                        home,
                        s3Url.isEmpty() ? s3.toString() : s3Url,
                        browserUrl.isEmpty() ? browser.toString() : browserUrl);
                stop.await();
            }
        }
    }

    private void announce(GatewayHome home, String s3Url, String browserUrl) {
        home.served().update(earlier -> new GatewayHome.Served(browserUrl));
        List<String> lines = new ArrayList<>(List.of("S3:           " + s3Url, "File browser: " + browserUrl));
        if (hideKeys) {
            output.result(new Report(s3Url, browserUrl, null, null), lines);
            return;
        }
        AccessKey key = home.keys().owner();
        lines.addAll(instructions(Formats.shellQuoted(s3Url), key).lines().toList());
        output.result(new Report(s3Url, browserUrl, key.accessKey(), key.secretKey()), lines);
    }

    /** Each line names the endpoint itself, since an older client that ignored a variable for it would turn to Amazon. */
    private static String instructions(String endpoint, AccessKey key) {
        return """
                Access key:   %2$s
                Secret key:   %3$s

                These keys open all your files, and are also the file browser's login. Paste into another shell:

                # rclone
                rclone config create shardproof s3 provider=Other endpoint=%1$s access_key_id=%2$s secret_access_key=%3$s
                rclone lsd shardproof:

                # The AWS CLI and restic
                export AWS_ACCESS_KEY_ID=%2$s AWS_SECRET_ACCESS_KEY=%3$s
                aws --endpoint-url %1$s s3 ls
                restic -r s3:%1$s/restic init

                # Serving until Ctrl-C.
                """.formatted(endpoint, key.accessKey(), key.secretKey());
    }
}
