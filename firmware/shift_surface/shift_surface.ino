// SPDX-License-Identifier: GPL-3.0-or-later
// Drives a chain of shift registers, such as 74HC595, for gr-irs. It speaks the wire
// format `framed` of docs/reference/surfaces.md, and surfaces/arduino.yaml describes it
// to the host.

const long BAUD = 115200;
const uint8_t DATA_PIN = 11;
const uint8_t CLOCK_PIN = 13;
const uint8_t LATCH_PIN = 10;
const unsigned MAX_PAYLOAD = 512; // bytes, so 4096 bits

const uint8_t END = 0xC0, ESCAPE = 0xDB, ESCAPED_END = 0xDC, ESCAPED_ESCAPE = 0xDD;

uint8_t frame[MAX_PAYLOAD + 4]; // type, sequence number, payload, CRC
unsigned length = 0;            // stops one past the buffer's size
uint16_t crc = 0xFFFF;
bool escaped = false;

// CRC-16/CCITT-FALSE. It is 0 over a frame that ends in its own.
uint16_t addToCrc(uint16_t sum, uint8_t value)
{
    sum ^= uint16_t(value) << 8;
    for (uint8_t bit = 0; bit < 8; ++bit) {
        sum = sum & 0x8000 ? (sum << 1) ^ 0x1021 : sum << 1;
    }
    return sum;
}

void reply(uint8_t type, uint8_t sequence)
{
    const uint16_t sum = addToCrc(addToCrc(0xFFFF, type), sequence);
    const uint8_t body[] = { type, sequence, highByte(sum), lowByte(sum) };
    Serial.write(END);
    for (uint8_t value : body) {
        if (value == END || value == ESCAPE) {
            Serial.write(ESCAPE);
            value = value == END ? ESCAPED_END : ESCAPED_ESCAPE;
        }
        Serial.write(value);
    }
    Serial.write(END);
}

#ifdef __AVR__
// Much faster than shiftOut(), which looks each pin up for each bit.
void shiftBytes(const uint8_t* bytes, unsigned count)
{
    volatile uint8_t& data = *portOutputRegister(digitalPinToPort(DATA_PIN));
    volatile uint8_t& clock = *portOutputRegister(digitalPinToPort(CLOCK_PIN));
    const uint8_t dataMask = digitalPinToBitMask(DATA_PIN);
    const uint8_t clockMask = digitalPinToBitMask(CLOCK_PIN);
    for (unsigned i = 0; i < count; ++i) {
        for (uint8_t bit = 0x80; bit != 0; bit >>= 1) {
            data = bytes[i] & bit ? data | dataMask : data & ~dataMask;
            clock |= clockMask;
            clock &= ~clockMask;
        }
    }
}
#else
void shiftBytes(const uint8_t* bytes, unsigned count)
{
    for (unsigned i = 0; i < count; ++i) {
        shiftOut(DATA_PIN, CLOCK_PIN, MSBFIRST, bytes[i]);
    }
}
#endif

void finishFrame()
{
    if (length < 5 || crc != 0 || frame[0] != 'S') {
        return; // The host notices the silence and sends the probe again.
    }
    if (length > sizeof frame) {
        reply('L', frame[1]);
        return;
    }
    shiftBytes(frame + 2, length - 4);
    // Only a pulse: a transparent latch that stayed active would show any stray clock.
    digitalWrite(LATCH_PIN, HIGH);
    digitalWrite(LATCH_PIN, LOW);
    // The host starts measuring on the reply, so it must follow the latch.
    reply('K', frame[1]);
}

void setup()
{
    pinMode(DATA_PIN, OUTPUT);
    pinMode(CLOCK_PIN, OUTPUT);
    pinMode(LATCH_PIN, OUTPUT);
    Serial.begin(BAUD);
    // The host sends nothing before this, since a byte would keep a Mega in its
    // bootloader.
    reply('H', 0);
}

void loop()
{
    int value = Serial.read();
    if (value == END) {
        finishFrame();
        length = 0;
        crc = 0xFFFF;
        escaped = false;
    } else if (value == ESCAPE) {
        escaped = true;
    } else if (value >= 0) {
        if (escaped) {
            value = value == ESCAPED_END ? END : ESCAPE;
            escaped = false;
        }
        crc = addToCrc(crc, value);
        if (length < sizeof frame) {
            frame[length] = value;
        }
        length += length <= sizeof frame;
    }
}
