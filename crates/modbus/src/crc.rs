//! The checksum that ends every frame.

const MODBUS: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_MODBUS);

/// Appends the CRC to a unit, function and data.
pub fn seal(mut body: Vec<u8>) -> Vec<u8> {
    let crc = MODBUS.checksum(&body);
    body.extend(crc.to_le_bytes());
    body
}

/// Whether `frame` holds at least a unit and a function, and ends in their CRC.
pub fn is_sealed(frame: &[u8]) -> bool {
    frame.len() >= 4 && MODBUS.checksum(frame) == 0
}
