package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.openqa.selenium.By;
import org.openqa.selenium.NoSuchElementException;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium, which can resolve no name and so reaches only 127.0.0.1. */
final class Browser implements AutoCloseable {
    final ChromeDriver driver;

    /** Skips the test if Chromium is not installed, unless CI requires it. */
    Browser() {
        Optional<File> chromium =
                onPath("chromium").or(() -> onPath("chromium-browser")).or(() -> onPath("google-chrome"));
        Optional<File> chromedriver = onPath("chromedriver");
        assumeTrue(
                (chromium.isPresent() && chromedriver.isPresent()) || Boolean.getBoolean("shardproof.browser.required"),
                "needs chromium and chromedriver");
        ChromeOptions options = new ChromeOptions()
                .setBinary(chromium.orElseThrow())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(chromedriver.orElseThrow())
                        .build(),
                options);
        emulate(1180, 900, "light");
    }

    private static Optional<File> onPath(String name) {
        return Stream.of(System.getenv("PATH").split(":"))
                .map(folder -> new File(folder, name))
                .filter(File::canExecute)
                .findFirst();
    }

    static String password() {
        return Cli.inProcess("console", "--json").json().get("password").asText();
    }

    void emulate(int width, int height, String scheme) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    }

    void open(String path) {
        driver.get(SharedServer.settings().url() + path);
    }

    /** As from a file manager. */
    void drop(Path... files) {
        Map<String, Object> data = Map.of(
                "items",
                List.of(),
                "files",
                Stream.of(files).map(Path::toString).toList(),
                "dragOperationsMask",
                1);
        for (String type : List.of("dragEnter", "dragOver", "drop")) {
            driver.executeCdpCommand("Input.dispatchDragEvent", Map.of("type", type, "x", 200, "y", 200, "data", data));
        }
    }

    void saveDownloadsIn(Path folder) {
        driver.executeCdpCommand(
                "Browser.setDownloadBehavior", Map.of("behavior", "allow", "downloadPath", folder.toString()));
    }

    String text() {
        return driver.findElement(By.tagName("body")).getText();
    }

    /** Waits for the page to show what the pattern finds. */
    void sees(String pattern) {
        eventually(() -> assertThat(text()).containsPattern(pattern));
    }

    void click(String xpath) {
        with(xpath, WebElement::click);
    }

    /** Waits for the element. */
    void with(String xpath, Consumer<WebElement> action) {
        eventually(() -> action.accept(driver.findElement(By.xpath(xpath))));
    }

    /** Runs the body of an async function, in which {@code module} is one of the console's own. */
    Object run(String module, String body) {
        return driver.executeScript(
                "return import('/console/assets/" + module + "').then(async module => {" + body + "})");
    }

    WebElement focused() {
        return driver.switchTo().activeElement();
    }

    List<String> errors() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    /** For people to look at. */
    void screenshot(String name) {
        try {
            Files.write(
                    Files.createDirectories(SharedServer.WORK.resolve("screenshots"))
                            .resolve(name + ".png"),
                    driver.getScreenshotAs(OutputType.BYTES));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void eventually(Runnable check) {
        Awaitility.await()
                .atMost(Duration.ofMinutes(2))
                .ignoreExceptionsMatching(e -> isStale(e) || e instanceof NoSuchElementException)
                .untilAsserted(check::run);
    }

    /** While a page is being replaced, Chromium reports a stale element as an unknown error. */
    private static boolean isStale(Throwable e) {
        return e instanceof StaleElementReferenceException
                || (e instanceof WebDriverException && e.getMessage().contains("does not belong to the document"));
    }

    @Override
    public void close() {
        driver.quit();
    }
}
