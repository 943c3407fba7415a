package org.shardproof.cli.payara;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import javax.xml.transform.stream.StreamSource;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.w3c.dom.Document;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** A domain's {@code domain.xml}, while its server is stopped. */
record DomainXml(Path file) {
    /** Payara writes {@code [17|21]-option} for JDKs 17 to 21. A bound may be absent, or start with a vendor. */
    private static final Pattern CONDITIONAL = Pattern.compile("\\[([^|]*)\\|([^]]*)](.*)");

    private static final Pattern VERSION = Pattern.compile("(\\d+)[\\d._u]*");

    /** Where the nodes are served. */
    record Listener(String address, int port, boolean tls) {}

    void configure(Path stylesheet, Listener listener, boolean admin, String heap, Path hostProperties, String secret)
            throws IOException {
        ByteArrayOutputStream result = new ByteArrayOutputStream();
        try {
            Transformer setup =
                    TransformerFactory.newDefaultInstance().newTransformer(new StreamSource(stylesheet.toFile()));
            setup.setParameter("port", String.valueOf(listener.port()));
            setup.setParameter("address", listener.address());
            setup.setParameter("tls", String.valueOf(listener.tls()));
            setup.setParameter("admin", String.valueOf(admin));
            setup.setParameter("heap", heap);
            setup.setParameter("cores", String.valueOf(Runtime.getRuntime().availableProcessors()));
            setup.setParameter("config", hostProperties.toString());
            setup.setParameter("secret", secret);
            setup.transform(new DOMSource(parse()), new StreamResult(result));
        } catch (TransformerException e) {
            throw new ShardproofException(
                    ErrorCode.INTERNAL_ERROR, "cannot apply " + stylesheet + ": " + e.getMessage(), e);
        }
        DurableFiles.write(file, result.toByteArray());
    }

    /** The server's JVM options that apply to the given major version of the JDK. */
    List<String> jvmOptions(int jdk) throws IOException {
        List<String> options = new ArrayList<>();
        for (String option : select("//config[@name='server-config']/java-config/jvm-options")) {
            Matcher conditional = CONDITIONAL.matcher(option);
            if (!conditional.matches()) {
                options.add(option);
            } else if (jdk >= bound(conditional.group(1), 0) && jdk <= bound(conditional.group(2), jdk)) {
                options.add(conditional.group(3));
            }
        }
        return options;
    }

    /** The text of everything that an XPath matches. */
    List<String> select(String path) throws IOException {
        try {
            NodeList nodes = (NodeList)
                    XPathFactory.newDefaultInstance().newXPath().evaluate(path, parse(), XPathConstants.NODESET);
            List<String> texts = new ArrayList<>();
            for (int i = 0; i < nodes.getLength(); i++) {
                texts.add(nodes.item(i).getTextContent().strip());
            }
            return texts;
        } catch (XPathExpressionException e) {
            throw new IllegalArgumentException(path, e);
        }
    }

    /** Options for one vendor's JVM are never used. */
    private static int bound(String text, int whenAbsent) {
        if (text.isEmpty()) {
            return whenAbsent;
        }
        Matcher version = VERSION.matcher(text);
        return version.matches() ? Integer.parseInt(version.group(1)) : Integer.MAX_VALUE;
    }

    private Document parse() throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            DocumentBuilder builder = factory.newDocumentBuilder();
            // The default handler prints each error as well as throwing it.
            builder.setErrorHandler(new DefaultHandler());
            return builder.parse(in);
        } catch (SAXException e) {
            throw new ShardproofException(
                    ErrorCode.CORRUPT_DATA,
                    file + " is damaged (" + e.getMessage() + "); Payara keeps the previous one as domain.xml.bak",
                    e);
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException("every JDK has this parser", e);
        }
    }
}
